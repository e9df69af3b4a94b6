package layer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	_ "modernc.org/sqlite" // the database/sql driver
)

// geoPackageTimeout ends the reading of a view that never returns.
const geoPackageTimeout = 5 * time.Minute

type geoPackage struct {
	*reader
	db *sql.DB
}

// gpkgTable is a layer. column is empty if it has attributes only.
type gpkgTable struct{ name, column, srs string }

func (r *reader) readGeoPackage(path string) error {
	r.Format = "GeoPackage"
	uri, err := readOnlyURI(path)
	if err != nil {
		return err
	}
	db, err := sql.Open("sqlite", uri)
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = db.Close() }()
	ctx, cancel := context.WithTimeout(context.Background(), geoPackageTimeout)
	defer cancel()
	g := geoPackage{reader: r, db: db}
	table, err := g.chooseTable(ctx)
	if err != nil {
		return err
	}
	if err := g.readRows(ctx, table); err != nil || r.opt.TableOnly {
		return err
	}
	if table.column == "" {
		return r.geometryFromColumns()
	}
	return g.readSystem(ctx, table.srs)
}

// readOnlyURI opens the file without leaving anything beside it. If another
// program has it open with edits in a write-ahead log, those are read too.
func readOnlyURI(path string) (string, error) {
	path, err := filepath.Abs(path)
	query := "mode=ro&_pragma=trusted_schema(0)&_pragma=busy_timeout(5000)"
	if _, noLog := os.Stat(path + "-wal"); noLog != nil {
		query += "&immutable=1"
	}
	if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
		path = "/" + path
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: query}).String(), err
}

// each calls visit with every row of a query.
func (g *geoPackage) each(ctx context.Context, visit func(row []any) error, query string, args ...any) error {
	rows, err := g.db.QueryContext(ctx, query, args...)
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	if err != nil {
		return damaged(err)
	}
	row, targets := make([]any, len(columns)), make([]any, len(columns))
	for i := range row {
		targets[i] = &row[i]
	}
	for n := 1; rows.Next(); n++ {
		if err := errors.Join(checkShape(n, len(row)), damaged(rows.Scan(targets...))); err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return damaged(rows.Err())
}

// texts returns the rows of a small query as text.
func (g *geoPackage) texts(ctx context.Context, query string, args ...any) (rows [][]string, err error) {
	err = g.each(ctx, func(row []any) error {
		texts := make([]string, len(row))
		for i, value := range row {
			if value != nil {
				texts[i] = fmt.Sprint(value)
			}
		}
		rows = append(rows, texts)
		return nil
	}, query, args...)
	return rows, err
}

func (g *geoPackage) tables(ctx context.Context) (tables []gpkgTable, err error) {
	system, err := g.texts(ctx, `select lower(name) from sqlite_master where name like 'gpkg%'`)
	if err != nil {
		return nil, err
	}
	has := func(name string) bool {
		return slices.ContainsFunc(system, func(row []string) bool { return row[0] == name })
	}
	if !has("gpkg_contents") {
		return nil, g.unsupported("an SQLite database but no GeoPackage")
	}
	query := `select c.table_name, null, null from gpkg_contents c`
	if has("gpkg_geometry_columns") {
		query = `select c.table_name, g.column_name, g.srs_id from gpkg_contents c
			left join gpkg_geometry_columns g on g.table_name = c.table_name collate nocase`
	}
	rows, err := g.texts(ctx, query+` where lower(c.data_type) in ('features', 'attributes', 'aspatial')
		and lower(c.table_name) not in ('layer_styles', 'qgis_projects', 'ogr_empty_table') order by 1`)
	for _, row := range rows {
		tables = append(tables, gpkgTable{row[0], row[1], row[2]})
	}
	return tables, err
}

// chooseTable prefers layers with geometry, or those without if none is needed.
func (g *geoPackage) chooseTable(ctx context.Context) (gpkgTable, error) {
	tables, err := g.tables(ctx)
	if err != nil {
		return gpkgTable{}, err
	}
	var names, likely []string
	for _, table := range tables {
		if names = append(names, table.name); (table.column == "") == g.opt.TableOnly {
			likely = append(likely, table.name)
		}
	}
	if likely == nil {
		likely = names
	}
	i, err := g.choose("layer", names, likely)
	if err != nil {
		return gpkgTable{}, err
	}
	return tables[i], nil
}

func quoteIdentifier(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (g *geoPackage) readRows(ctx context.Context, table gpkgTable) error {
	columns, err := g.texts(ctx, `select name, pk from pragma_table_info(?)`, table.name)
	if err != nil {
		return err
	}
	selected, key, from := []string{"null"}, -1, " from "+quoteIdentifier(table.name)
	for _, column := range columns {
		if strings.EqualFold(column[0], table.column) {
			selected[0] = quoteIdentifier(column[0])
			continue
		}
		if column[1] == "1" {
			key, from = len(g.Fields), from+" order by "+quoteIdentifier(column[0])
		}
		// The plus sign keeps the driver from turning dates into times.
		g.Fields, selected = append(g.Fields, clean(column[0])), append(selected, "+"+quoteIdentifier(column[0]))
	}
	if err := g.checkCount(ctx, table.name); err != nil {
		return err
	}
	return g.each(ctx, func(row []any) error { return g.addRow(row, key) }, "select "+strings.Join(selected, ", ")+from)
}

// checkCount refuses a table that is over the limits before any row is kept.
func (g *geoPackage) checkCount(ctx context.Context, table string) error {
	return g.each(ctx, func(row []any) error {
		n, _ := row[0].(int64)
		return checkShape(int(n), len(g.Fields))
	}, "select count(*) from (select 1 from "+quoteIdentifier(table)+" limit ?)", MaxRows+1)
}

// addRow adds a geometry and its values, of which key is the primary key or -1.
func (g *geoPackage) addRow(row []any, key int) error {
	f := Feature{Record: "row " + strconv.Itoa(len(g.Features)+1), Values: make([]string, len(g.Fields))}
	for col, value := range row[1:] {
		switch value := value.(type) {
		case int64:
			f.Values[col] = strconv.FormatInt(value, 10)
		case float64:
			f.setFloat(col, value)
		case string:
			f.Values[col] = clean(strings.ToValidUTF8(value, "\ufffd"))
		}
	}
	if key >= 0 {
		f.Record = "fid " + f.Values[key]
	}
	if row[0] != nil && !g.opt.TableOnly {
		blob, _ := row[0].([]byte)
		geometry, cause := parseGeoPackageBlob(blob)
		if err := g.setGeometry(&f, geometry, cause); err != nil {
			return err
		}
	}
	return g.add(f)
}

// parseGeoPackageBlob reads the WKB that follows a header and a bounding box.
func parseGeoPackageBlob(blob []byte) (orb.Geometry, error) {
	c := cursor{data: blob}
	header := c.take(8)
	boxBytes := []int{0, 32, 48, 48, 64}
	box := int(header[3] >> 1 & 7)
	if string(header[:2]) != "GP" || box >= len(boxBytes) {
		return nil, errBadGeometry
	}
	c.take(boxBytes[box])
	g, _, err := parseWKB(c.data)
	return g, err
}

// readSystem takes the layer's WKT, or its code where there is none.
func (g *geoPackage) readSystem(ctx context.Context, id string) error {
	rows, err := g.texts(ctx, `select upper(organization), organization_coordsys_id, definition, srs_name
		from gpkg_spatial_ref_sys where srs_id = ? and srs_id > 0`, id)
	if err != nil || rows == nil {
		return err
	}
	authority, code, definition, name := rows[0][0], rows[0][1], rows[0][2], rows[0][3]
	switch {
	case strings.HasPrefix(Fold(name), "undefined"):
	case strings.Contains(definition, "["):
		g.stated = definition
	case authority == "EPSG" || authority == "ESRI":
		g.stated = authority + ":" + code
	default:
		g.stated = name
	}
	return nil
}
