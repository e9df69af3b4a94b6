package export_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"evacgis/export"
	"evacgis/export/internal/palette"
)

// systemPython runs the Python that has the given module of GDAL or QGIS, and returns its output.
func systemPython(t *testing.T, module string, args ...string) []byte {
	t.Helper()
	const python = "/usr/bin/python3"
	found := exec.CommandContext(t.Context(), python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))", module)
	if found.Run() != nil && os.Getenv("CI") == "" {
		t.Skipf("skipped: %s has no module %s", python, module)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), python, args...)
	cmd.Env = append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+t.TempDir())
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, out, &stderr)
	}
	return out
}

func TestGDALValidatesTheGeoPackage(t *testing.T) {
	for _, run := range []export.Run{village(), bare()} {
		dir, _ := written(t, run)
		out := systemPython(t, "osgeo_utils", "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", filepath.Join(dir, "plan.gpkg"))
		if len(out) > 0 {
			t.Errorf("validate_gpkg says %s", out)
		}
	}
}

// opened is what QGIS made of a layer.
type opened struct {
	CRS                          string
	Legend, Aliases, Tips, Sides []string
	HasTip                       bool `json:"has_tip"`
	Drawn                        int
}

func TestQGISOpensEveryLayerStyled(t *testing.T) {
	dir, _ := written(t, village())
	must(export.Check(dir, village()))
	moved := filepath.Join(t.TempDir(), "moved é")
	if err := os.Rename(dir, moved); err != nil {
		t.Fatal(err)
	}
	empty, _ := written(t, bare())
	var folders []map[string]opened
	if err := json.Unmarshal(systemPython(t, "qgis", filepath.Join("testdata", "open_in_qgis.py"), moved, empty), &folders); err != nil {
		t.Fatal(err)
	}
	full := folders[0]
	for key, layer := range full {
		way, name, _ := strings.Cut(key, "/")
		want := len(features(moved, name))
		if want == 0 && way == "qml" {
			continue // By itself, an empty GeoJSON file is a table to QGIS.
		}
		if layer.CRS != "EPSG:4326" || layer.Drawn != want || slices.Contains(layer.Aliases, "") {
			t.Errorf("%s has %d features, and opens as %+v", key, want, layer)
		}
		if tips := strings.Join(layer.Tips, ""); strings.Contains(tips, "<script") || strings.Contains(tips, "<b>&<") || strings.Contains(tips, "replace(") {
			t.Errorf("%s has the map tips %s", key, tips)
		}
	}
	for _, way := range []string{"qlr", "qml", "gpkg"} {
		holds(t, strings.Join(full[way+"/shelters"].Tips, ""), "<b>&lt;script&gt;alert", "<b>=1+1</b>", "Capacity (people): 300", "DROP TABLE")
		holds(t, strings.Join(full[way+"/arcs"].Tips, ""), "[% 1+1 %]")
		for _, folder := range folders {
			if !folder[way+"/trailers"].HasTip || !folder[way+"/stranded"].HasTip {
				t.Errorf("%s: a layer opens without its style", way)
			}
		}
	}
	for _, arcs := range []opened{full["qml/arcs"], full["qlr/arcs"], full["gpkg/arcs"], folders[1]["qlr/arcs"], folders[1]["gpkg/arcs"]} {
		holds(t, strings.Join(arcs.Legend, ";"), "Over capacity")
	}
	holds(t, strings.Join(full["qlr/check_roads"].Legend, ";"), "Speed assumed")
	// The jammed eastbound lane lies south of the centreline.
	if got, want := full["qlr/arcs"].Sides, []string{palette.White, palette.Congestion[3].Colour}; !slices.Equal(got, want) {
		t.Errorf("north and south of Main Street are %v, want %v", got, want)
	}
}
