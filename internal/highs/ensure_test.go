package highs

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"evacgis/internal/fault"
)

const fakeLibrary = "a library"

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := writeWhole(path, []byte(content)); err != nil {
		t.Fatal(err)
	}
}

// bareMachine returns a search on a machine with an empty cache and no HiGHS,
// whose only program is, if asked for, a pip that serves a small wheel.
func bareMachine(t *testing.T, withPip bool) search {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("skipped: the stand-in for pip is a shell script")
	}
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	for _, name := range []string{"lib/libhighs.so", "share/doc/HIGHS/LICENSE.txt"} {
		member, err := archive.Create(wheelRoot + name)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := member.Write([]byte(fakeLibrary)); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	w := Wheel{"linux", "amd64", "test", digest(wheel.Bytes())}
	home := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "PATH"} {
		t.Setenv(name, home)
	}
	t.Setenv(EnvVar, "")
	if withPip {
		served, pip := filepath.Join(home, w.fileName()), filepath.Join(home, "pip")
		put(t, served, wheel.String())
		put(t, pip, "#!/bin/sh\nif [ $1 = download ]; then /bin/cp '"+served+"' .; fi\n")
		if err := os.Chmod(pip, 0o755); err != nil {
			t.Fatal(err)
		}
	}
	return search{wheel: w, beside: t.TempDir(), load: func(path string) error {
		if data, _ := os.ReadFile(path); string(data) != fakeLibrary {
			return errors.New(path + " is no library")
		}
		return nil
	}}
}

func wantSource(t *testing.T, s search, source string) Location {
	t.Helper()
	found, err := s.run(t.Context())
	if err != nil || found.Source != source {
		t.Errorf("found in %q (%v), want %q", found.Source, err, source)
	}
	return found
}

func wantMissing(t *testing.T, s search, words ...string) {
	t.Helper()
	_, err := s.run(t.Context())
	if fault.ExitCode(err) != fault.ExitSolver {
		t.Fatalf("got %v, want a solver fault", err)
	}
	for _, w := range words {
		if !strings.Contains(err.Error(), w) {
			t.Errorf("%q does not say %q", err, w)
		}
	}
}

func TestSearchOrder(t *testing.T) {
	s := bareMachine(t, true)
	announced := 0
	s.say = func(string) { announced++ }
	wantSource(t, s, "user cache, just fetched")
	cached := wantSource(t, s, "user cache")
	if announced != 1 {
		t.Errorf("%d fetches were announced, want 1", announced)
	}
	put(t, cached.Path, "damaged")
	wantSource(t, s, "user cache, just fetched")
	put(t, s.in(s.beside), fakeLibrary)
	wantSource(t, s, "beside evacgis")

	root := t.TempDir()
	file := filepath.Join(root, "lib", "libhighs.so")
	put(t, file, fakeLibrary)
	for _, path := range []string{file, filepath.Dir(file), root} {
		t.Setenv(EnvVar, path)
		if got := wantSource(t, s, EnvVar).Path; got != file {
			t.Errorf("%s led to %s, want %s", path, got, file)
		}
	}
	t.Setenv(EnvVar, filepath.Join(root, "typo"))
	wantMissing(t, s, EnvVar, "typo")
}

func TestNoPipSaysWhatToInstall(t *testing.T) {
	wantMissing(t, bareMachine(t, false), "no pip", requirement, "lib/libhighs.so")
}

func TestWrongHashIsRefused(t *testing.T) {
	s := bareMachine(t, true)
	s.wheel.SHA256 = digest(nil)
	wantMissing(t, s, "SHA-256")
	cache, _ := cacheDir()
	if left, _ := os.ReadDir(cache); len(left) > 0 {
		t.Errorf("the cache holds %v", left)
	}
}

func TestFetchingAtOnce(t *testing.T) {
	s := bareMachine(t, true)
	var all sync.WaitGroup
	for range 6 {
		own := s
		all.Go(func() {
			if _, err := own.run(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	cache, _ := cacheDir()
	if left, _ := os.ReadDir(cache); len(left) != 3 {
		t.Errorf("the cache holds %v, want the wheel, the library and its licence", left)
	}
}
