// Package gpkg writes layers to an OGC GeoPackage 1.3, with the default styles
// that QGIS keeps in the table layer_styles.
package gpkg

import (
	"database/sql"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	_ "modernc.org/sqlite" // The driver.

	"evacgis/export/internal/table"
)

const (
	wgs84 = 4326
	// changed stands in for the time of writing, so that the same plan gives the same bytes.
	changed = "2000-01-01T00:00:00.000Z"
)

//go:embed schema.sql
var schema string

var sqlTypes = map[table.Kind]string{table.Text: "TEXT", table.Integer: "INTEGER", table.Real: "REAL", table.Boolean: "BOOLEAN"}

// Layer is a table with its QGIS style.
type Layer struct {
	table.Table
	Title, QML string
}

// Write creates a GeoPackage at path. It uses no write-ahead log, with which
// QGIS hangs on network shares. Table and field names must be plain
// identifiers; values are bound, never quoted.
func Write(path string, layers []Layer) (err error) {
	abs, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	// The driver cuts a bare path at a question mark, so it is given a URI.
	uri := url.URL{Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/")}
	db, err := sql.Open("sqlite", "file://"+uri.EscapedPath()+"?_pragma=journal_mode(off)&_pragma=synchronous(off)")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := fill(tx, layers); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

func fill(tx *sql.Tx, layers []Layer) error {
	if _, err := tx.Exec(schema); err != nil {
		return err
	}
	if _, err := tx.Exec(`INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change)
		VALUES ('layer_styles', 'attributes', 'layer_styles', ?)`, changed); err != nil {
		return err
	}
	for _, l := range layers {
		if err := errors.Join(register(tx, l), insert(tx, l.Table)); err != nil {
			return fmt.Errorf("layer %s: %w", l.Name, err)
		}
	}
	return nil
}

func register(tx *sql.Tx, l Layer) error {
	shape := strings.ToUpper(string(l.Shape))
	columns := []string{"fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL", "geom " + shape}
	for _, f := range l.Fields {
		columns = append(columns, fmt.Sprintf(`"%s" %s`, f.Name, sqlTypes[f.Kind]))
	}
	box := make([]any, 4)
	if b, ok := l.Bound(); ok {
		box = []any{b.Min[0], b.Min[1], b.Max[0], b.Max[1]}
	}
	exec := func(query string, args ...any) error {
		_, err := tx.Exec(query, args...)
		return err
	}
	return errors.Join(
		exec(fmt.Sprintf(`CREATE TABLE "%s" (%s)`, l.Name, strings.Join(columns, ", "))),
		exec(`INSERT INTO gpkg_contents VALUES (?, 'features', ?, ?, ?, ?, ?, ?, ?, ?)`,
			l.Name, l.Name, l.Title, changed, box[0], box[1], box[2], box[3], wgs84),
		exec(`INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)`, l.Name, shape, wgs84),
		exec(`INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', ?, ?, '', 1, ?, '', NULL, ?)`,
			l.Name, l.Name, l.QML, l.Title, changed),
	)
}

func insert(tx *sql.Tx, t table.Table) (err error) {
	stmt, err := tx.Prepare(fmt.Sprintf(`INSERT INTO "%s" VALUES (NULL, ?%s)`, t.Name, strings.Repeat(", ?", len(t.Fields))))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stmt.Close()) }()
	for _, row := range t.Rows {
		var geometry any
		if row.Geometry != nil {
			if geometry, err = blob(row.Geometry); err != nil {
				return err
			}
		}
		if _, err := stmt.Exec(append([]any{geometry}, row.Values...)...); err != nil {
			return err
		}
	}
	return nil
}

// blob encodes a geometry as a GeoPackage header, with its envelope, and WKB.
func blob(g orb.Geometry) ([]byte, error) {
	const littleEndianWithEnvelope = 0b011
	out := binary.LittleEndian.AppendUint32([]byte{'G', 'P', 0, littleEndianWithEnvelope}, wgs84)
	box := g.Bound()
	for _, v := range []float64{box.Min[0], box.Max[0], box.Min[1], box.Max[1]} {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
	}
	body, err := wkb.Marshal(g, binary.LittleEndian)
	return append(out, body...), err
}
