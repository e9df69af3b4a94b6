package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"evacgis/internal/highs"
)

// The packages with binaries are built and run by the plugin's tests.

func testJob(t *testing.T, env map[string]string) job {
	return job{root: "..", out: t.TempDir(), getenv: func(key string) string { return env[key] }, log: io.Discard}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestZipWithNoBinariesMeetsTheRepositorysRules(t *testing.T) {
	j := testJob(t, map[string]string{"PLUGIN_TRACKER": "https://example.org/a%20b"})
	if err := j.run(t.Context(), "none"); err != nil {
		t.Fatal(err)
	}
	data := must(os.ReadFile(filepath.Join(j.out, pluginStem+".zip")))
	archive := must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
	barred := regexp.MustCompile(`/\.|\\|__pycache__|/tests/|/bin/|\.(pyc|go|exe|so|dll|dylib)$`)
	for _, f := range archive.File {
		if !strings.HasPrefix(f.Name, "evacgis/") || barred.MatchString(f.Name) || f.Mode()&0o111 != 0 {
			t.Errorf("the zip holds %s (%v)", f.Name, f.Mode())
		}
	}
	for _, name := range []string{"__init__.py", "LICENSE", "settings.json", "samples/town/scenario.toml"} {
		if _, err := fs.Stat(archive, "evacgis/"+name); err != nil {
			t.Error(err)
		}
	}
	metadata := string(must(fs.ReadFile(archive, "evacgis/metadata.txt")))
	if !strings.HasSuffix(metadata, "\ntracker=https://example.org/a%%20b\n") || strings.Contains(metadata, "\nemail=") {
		t.Errorf("metadata.txt should have the tracker and no email:\n%s", metadata)
	}
	want := fmt.Sprintf("%x  %s.zip\n", sha256.Sum256(data), pluginStem)
	if got := string(must(os.ReadFile(filepath.Join(j.out, checksumsName)))); got != want {
		t.Errorf("checksums are %q, want %q", got, want)
	}
}

func TestMetadataOfAnotherVersionIsRefused(t *testing.T) {
	if _, err := testJob(t, nil).metadata([]byte("[general]\nversion=0.0.1\n")); err == nil {
		t.Error("got no error")
	}
}

func TestArchivesAreRepeatableAndKeepTheExecuteBit(t *testing.T) {
	content := files{"a": {data: []byte("text")}, "b": {data: []byte("code"), executable: true}, "c": {}}.under("top")
	packed := must(content.tarGz())
	if !bytes.Equal(packed, must(content.tarGz())) || !bytes.Equal(must(content.zip()), must(content.zip())) {
		t.Error("the same files gave other bytes")
	}
	archive := tar.NewReader(must(gzip.NewReader(bytes.NewReader(packed))))
	for _, want := range []string{"top/a 644 text", "top/b 755 code"} {
		header := must(archive.Next())
		if got := fmt.Sprintf("%s %o %s", header.Name, header.Mode, must(io.ReadAll(archive))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	text := string(must(testJob(t, nil).notices(t.Context(), highs.Wheels[0], mainPackage)))
	for _, want := range []string{"\nGo: LICENSE", "\ngithub.com/paulmach/osm v", "\nmodernc.org/sqlite v", "\n" + ownData + ": NOTICE"} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
}

func TestChoose(t *testing.T) {
	if got := must(choose("windows-amd64,darwin-arm64")); len(got) != 2 || got[0].OS != "windows" || got[1].Arch != "arm64" {
		t.Errorf("got %v", got)
	}
	if _, err := choose("macos"); err == nil || !strings.Contains(err.Error(), "darwin-arm64") {
		t.Errorf("got %v, want an error that lists the platforms", err)
	}
}
