package layer

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb/encoding/wkt"

	"evacgis/internal/fault"
)

// files maps names to contents.
type files map[string]string

// write saves the files in a new folder and returns the path of one.
func (fs files) write(t testing.TB, name string) string {
	t.Helper()
	dir := t.TempDir()
	for file, content := range fs {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, name)
}

func (fs files) zipped(t testing.TB) string {
	t.Helper()
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for _, name := range slices.Sorted(maps.Keys(fs)) {
		w, err := archive.Create(name)
		if err == nil {
			_, err = w.Write([]byte(fs[name]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return buffer.String()
}

func write(t testing.TB, name, content string) string {
	t.Helper()
	return files{name: content}.write(t, name)
}

func mustRead(t testing.TB, path string, opt Options) *Layer {
	t.Helper()
	l, err := Read(path, opt)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// wantRefusal checks for an input error that names the file and holds every phrase.
func wantRefusal(t *testing.T, path string, opt Options, phrases ...string) {
	t.Helper()
	_, err := Read(path, opt)
	if fault.ExitCode(err) != fault.ExitInput {
		t.Fatalf("%s: got %v, want an input error with %q", filepath.Base(path), err, phrases)
	}
	for _, phrase := range append(phrases, path) {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q is missing from: %v", phrase, err)
		}
	}
}

func wantWarning(t *testing.T, l *Layer, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(l.Warnings, "\n"), phrase) {
		t.Errorf("%q is missing from the warnings %q", phrase, l.Warnings)
	}
}

// wantRows compares a layer with lines of the named values and the WKT, joined by bars.
func wantRows(t *testing.T, l *Layer, fields string, want ...string) {
	t.Helper()
	var got []string
	for _, f := range l.Features {
		var cells []string
		for name := range strings.FieldsSeq(fields) {
			if l.Field(name) < 0 {
				t.Fatalf("%s is not among %q", name, l.Fields)
			}
			cells = append(cells, f.Values[l.Field(name)])
		}
		if f.Geometry != nil {
			cells = append(cells, wkt.MarshalString(f.Geometry))
		}
		got = append(got, strings.Join(cells, "|"))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// column returns a field's numbers as text.
func column(t *testing.T, l *Layer, field string) string {
	t.Helper()
	numbers, err := l.Numbers(l.Field(field))
	if err != nil {
		return err.Error()
	}
	var cells []string
	for _, n := range numbers {
		switch {
		case n.Blank:
			cells = append(cells, "blank")
		case n.Bad:
			cells = append(cells, "bad")
		default:
			cells = append(cells, fmt.Sprint(n.Value))
		}
	}
	return strings.Join(cells, " ")
}
