package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"evacgis/export"
	"evacgis/internal/highs/highstest"
)

// asProgram is set when the test binary is to act as evacgis itself.
const asProgram = "EVACGIS_TEST_AS_PROGRAM"

var (
	siouxFalls = filepath.Join("..", "..", "samples", "sioux-falls", "scenario.toml")
	town       = filepath.Join("..", "..", "samples", "town", "scenario.toml")
	// valley is a straight road, with a shelter at each end and people between.
	// An island has a road, a shelter and a hamlet of its own.
	valley = filepath.Join("testdata", "valley", "scenario.toml")
)

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// outcome is what a command left behind.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
	dir            string
}

func command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asProgram+"=1", "EVACGIS_HIGHS="+highstest.Need(t))
	return cmd
}

func finish(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		must(t, err)
	}
	o := outcome{t: t, code: cmd.ProcessState.ExitCode(), stdout: stdout.String(), stderr: stderr.String()}
	if i := slices.Index(cmd.Args, "--out"); i >= 0 {
		o.dir = cmd.Args[i+1]
	}
	return o
}

// evacgis runs a command, into a new folder unless it names one.
func evacgis(t *testing.T, args ...string) outcome {
	t.Helper()
	if !slices.Contains(args, "--out") {
		args = slices.Concat(args, []string{"--out", filepath.Join(t.TempDir(), "out")})
	}
	return finish(t, command(t, args...))
}

// words splits a command line that has no spaces within its words, and adds more.
func words(line string, more ...string) []string { return append(strings.Fields(line), more...) }

// exits checks the exit code, and that either stream says each of the phrases.
func (o outcome) exits(code int, phrases ...string) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stderr, o.stdout)
	}
	for _, phrase := range phrases {
		if !strings.Contains(o.stdout+o.stderr, phrase) {
			o.t.Errorf("the output does not say %q:\n%s%s", phrase, o.stderr, o.stdout)
		}
	}
	return o
}

// summary reads the summary of a command that succeeded, or of a plan below it.
func (o outcome) summary(below ...string) export.Summary {
	o.t.Helper()
	o.exits(0)
	return readSummary(o.t, filepath.Join(append([]string{o.dir}, below...)...))
}

func readSummary(t *testing.T, dir string) export.Summary {
	t.Helper()
	var summary export.Summary
	must(t, json.Unmarshal(readFile(t, filepath.Join(dir, "summary.json")), &summary))
	return summary
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func readTable(t *testing.T, path string) []map[string]string {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(readFile(t, path), []byte("\ufeff")))).ReadAll()
	must(t, err)
	var rows []map[string]string
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// readLayer returns the properties of a layer's features.
func readLayer(t *testing.T, dir, name string) []map[string]any {
	t.Helper()
	var layer struct {
		Features []struct{ Properties map[string]any }
	}
	must(t, json.Unmarshal(readFile(t, filepath.Join(dir, name+".geojson")), &layer))
	var rows []map[string]any
	for _, f := range layer.Features {
		rows = append(rows, f.Properties)
	}
	return rows
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)+1e-9) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// agrees checks a summary's bounds against a bracket of the same quantity.
func agrees(t *testing.T, s export.Summary, atLeast, atMost float64) {
	t.Helper()
	const rounding = 1 + 1e-6
	if s.LowerBound > atMost*rounding || s.UpperBound*rounding < atLeast || s.LowerBound > s.UpperBound {
		t.Errorf("the bounds %v to %v disagree with %v to %v", s.LowerBound, s.UpperBound, atLeast, atMost)
	}
}
