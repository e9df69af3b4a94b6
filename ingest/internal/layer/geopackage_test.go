package layer

import (
	"database/sql"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

const gpkgSchema = `
	pragma journal_mode = wal;
	create table gpkg_contents (table_name, data_type);
	create table gpkg_geometry_columns (table_name, column_name, srs_id);
	create table gpkg_spatial_ref_sys (srs_id, srs_name, organization, organization_coordsys_id, definition);
	insert into gpkg_spatial_ref_sys values (4326, 'WGS 84', 'epsg', 4326, 'undefined');
	create table "a""; b" (fid integer primary key, "the geom", "select" text, day date, v real);
	insert into "a""; b" values (5, x'47500001E61000000101000000000000000000F03F0000000000000040', 'x', '2020-01-02', 1e6),
		(6, x'47500011E61000000101000000000000000000F87F000000000000F87F', null, null, null), (7, null, 'z', null, 0.5);
	create table counts (geoid text, people integer);
	insert into counts values ('0601', 9007199254740993);
	create table layer_styles (id);
	insert into gpkg_contents values ('a"; b', 'features'), ('counts', 'attributes'), ('layer_styles', 'attributes'), ('dem', 'tiles');
	insert into gpkg_geometry_columns values ('a"; b', 'the geom', 4326);`

func openGeoPackage(t *testing.T, statements string) (path string, db *sql.DB) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "g.gpkg")
	db, err := sql.Open("sqlite", path)
	if err == nil {
		_, err = db.ExecContext(t.Context(), statements)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return path, db
}

func TestGeoPackage(t *testing.T) {
	made, db := openGeoPackage(t, gpkgSchema)
	_ = db.Close()
	path := filepath.Join(t.TempDir(), "é #1 100% &x=.gpkg")
	if err := os.Rename(made, path); err != nil {
		t.Fatal(err)
	}
	wantRows(t, mustRead(t, path, Options{}), "fid select day v", "5|x|2020-01-02|1000000|POINT(1 2)", "6|||", "7|z||0.5")
	wantRows(t, mustRead(t, path, Options{TableOnly: true}), "geoid people", "0601|9007199254740993")
	wantRefusal(t, path, Options{Layer: "counts"}, "no longitude")
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("reading left files behind: %v", left)
	}
	content, _ := os.ReadFile(path)
	wantRows(t, mustRead(t, write(t, "g.zip", files{"g.gpkg": string(content)}.zipped(t)), Options{Layer: "counts", TableOnly: true}), "geoid", "0601")
	wantRefusal(t, write(t, "cut.gpkg", string(content[:len(content)/2])), Options{}, "damaged")
}

// The database stays open, as in QGIS, so its tables are in the log alone.
func TestChoiceOfLayerInOpenGeoPackage(t *testing.T) {
	path, _ := openGeoPackage(t, gpkgSchema+`
		create view roads as select "the geom" g from "a""; b" limit 1;
		insert into gpkg_contents values ('roads', 'features');
		insert into gpkg_geometry_columns values ('roads', 'g', 4326);`)
	wantRefusal(t, path, Options{Role: "shelters"}, "2 layers", "--shelters-layer", `"roads"`)
	wantRows(t, mustRead(t, path, Options{Layer: "ROADS"}), "", "POINT(1 2)")
	wantWarning(t, mustRead(t, path, Options{Role: "roads"}), `"roads" was read`)
}

func TestArcsAreDrawn(t *testing.T) {
	for _, c := range []struct {
		points [6]float64
		turns  float64
	}{{[6]float64{1, 0, 0, 1, -1, 0}, 0.5}, {[6]float64{1, 0, 0, -1, 0, 1}, 0.75}, {[6]float64{1, 0, -1, 0, 1, 0}, 1}} {
		g, _, err := parseWKB([]byte(pack(byte(1), int32(wkbCompoundCurve), int32(1), byte(1), int32(wkbCircularString), int32(3), c.points)))
		if err != nil {
			t.Fatal(err)
		}
		through := planar.DistanceFrom(g, orb.Point{c.points[2], c.points[3]})
		if length := planar.Length(g); math.Abs(length-2*math.Pi*c.turns) > 0.002 || through > 0.001 {
			t.Errorf("%v: length %v, %v from its middle point", c.points, length, through)
		}
	}
}
