package export_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"evacgis/export"
)

// contents returns everything under a folder by name, less the timings.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	timings, all := regexp.MustCompile(`"seconds": \{[^}]*\}`), map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if all[name] = ""; err == nil && !d.IsDir() {
			all[name] = timings.ReplaceAllString(text(dir, name), "")
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func sameContents(t *testing.T, got, want map[string]string) {
	t.Helper()
	if a, b := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); !slices.Equal(a, b) {
		t.Fatalf("the folder holds %v, want %v", a, b)
	}
	for name := range want {
		if got[name] != want[name] {
			t.Errorf("%s differs", name)
		}
	}
}

func add(t *testing.T, series *export.Series, dir string, run export.Run) {
	t.Helper()
	if err := series.Add(dir, run); err != nil {
		t.Fatal(err)
	}
}

func TestAddedPlansAreWrittenAsOthersAre(t *testing.T) {
	for _, below := range []string{".", "interrupted"} {
		steps := []export.Step{{Value: 3, Run: village()}, {Value: 1, Failure: "too few"}, {Value: 0, Run: bare()}, {Value: 4, Run: village()}}
		dir, direct := t.TempDir(), t.TempDir()
		release := must(export.Claim(dir))
		var series export.Series
		add(t, &series, dir, steps[2].Run)
		add(t, &series, dir, steps[0].Run)
		steps[0].Run.Scenario = []byte("roads = 'moved.shp'\n")
		must(series.Sweep(filepath.Join(dir, below), "trailers", steps))
		release()
		must(export.Sweep(filepath.Join(direct, below), "trailers", steps))
		sameContents(t, contents(t, dir), contents(t, direct))
		holds(t, text(dir, below+"/trailers-3/evacgis-run.toml"), "moved.shp")
	}
}

func TestASeriesThatIsNotWrittenLeavesNothing(t *testing.T) {
	dir, _ := written(t, village())
	before := contents(t, dir)
	release := must(export.Claim(dir))
	add(t, new(export.Series), dir, bare())
	// A copy made now is what a kill would leave.
	killed := filepath.Join(t.TempDir(), "killed")
	if err := os.CopyFS(killed, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	release()
	sameContents(t, contents(t, dir), before)
	must(export.Claim(killed))()
	sameContents(t, contents(t, killed), before)
}
