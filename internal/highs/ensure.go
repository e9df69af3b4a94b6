package highs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"evacgis/internal/fault"
)

// EnvVar names the variable that points at the library or at its folder.
const EnvVar = "EVACGIS_HIGHS"

// Location says where the library was found.
type Location struct {
	Path string
	// Source is the kind of place, in words.
	Source string
	// Passed says what was wrong with each place that was tried before it.
	Passed []string
}

var ensured struct {
	sync.Mutex
	Location
}

// Ensure loads HiGHS, once for the process. It looks in EVACGIS_HIGHS, which
// must be right if it is set, beside the executable, in the user's cache and
// on the system. Failing those it fetches the pinned release into the cache,
// which it first announces through say, unless that is nil.
func Ensure(ctx context.Context, say func(string)) (Location, error) {
	ensured.Lock()
	defer ensured.Unlock()
	if ensured.Path != "" {
		return ensured.Location, nil
	}
	s := search{load: Load, say: say, wheel: Wheel{OS: runtime.GOOS, Arch: runtime.GOARCH}}
	if i := slices.IndexFunc(Wheels, func(w Wheel) bool { return w.OS == s.wheel.OS && w.Arch == s.wheel.Arch }); i >= 0 {
		s.wheel = Wheels[i]
	}
	if exe, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(exe); err == nil {
			exe = target
		}
		s.beside = filepath.Dir(exe)
	}
	var err error
	ensured.Location, err = s.run(ctx)
	return ensured.Location, err
}

// cacheDir returns the folder in which the fetched library is kept.
func cacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder to keep it in: %w", err)
	}
	return filepath.Join(dir, "evacgis", "highs-"+PinnedVersion), nil
}

// search is one attempt to find the library.
type search struct {
	load func(path string) error
	say  func(string)
	// wheel has no Platform where there is none to fetch.
	wheel Wheel
	// beside is the executable's folder.
	beside string
	found  Location
}

func (s *search) run(ctx context.Context) (Location, error) {
	if path := os.Getenv(EnvVar); path != "" {
		if !s.try(EnvVar, s.named(path)) {
			return Location{}, fault.Solverf("%s\nPoint %s at %s or at its folder, or unset it to let evacgis find HiGHS.",
				s.found.Passed[0], EnvVar, libraryName(s.wheel.OS))
		}
		return s.found, nil
	}
	cache, err := cacheDir()
	if s.try("beside evacgis", s.in(s.beside)) || s.try("user cache", s.in(cache)) || s.trySystem() {
		return s.found, nil
	}
	if err == nil {
		err = s.fetch(ctx, cache)
	}
	if ctx.Err() != nil {
		return Location{}, ctx.Err()
	}
	if err != nil {
		s.found.Passed = append(s.found.Passed, "fetching: "+err.Error())
	} else if s.try("user cache, just fetched", s.in(cache)) {
		return s.found, nil
	}
	return Location{}, fault.Solverf("the HiGHS solver is missing.\n  %s\n%s", strings.Join(s.found.Passed, "\n  "), s.advice())
}

// named returns the library that the user means by a file, by its folder or by
// the root of an installation.
func (s *search) named(path string) string {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path
	}
	for _, sub := range []string{".", "lib", "lib64", "bin"} {
		for _, file := range []string{s.in(filepath.Join(path, sub)), filepath.Join(path, sub, "libhighs.so.1")} {
			if _, err := os.Stat(file); err == nil {
				return file
			}
		}
	}
	return s.in(path)
}

func (s *search) in(dir string) string {
	if dir == "" {
		return ""
	}
	return filepath.Join(dir, libraryName(s.wheel.OS))
}

// try loads the file at path, or notes why it could not.
func (s *search) try(source, path string) bool {
	if path == "" {
		return false
	}
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	why := "there is no " + path
	if _, err := os.Stat(path); err == nil {
		if err = s.load(path); err == nil {
			s.found.Path, s.found.Source = path, source
			return true
		}
		why = err.Error()
	}
	s.found.Passed = append(s.found.Passed, source+": "+why)
	return false
}

func (s *search) trySystem() bool {
	for _, path := range s.systemPaths() {
		if s.load(path) == nil {
			s.found.Path, s.found.Source = path, "system"
			return true
		}
	}
	s.found.Passed = append(s.found.Passed, "system: no usable "+libraryName(s.wheel.OS)+" is installed")
	return false
}

// systemPaths gives bare names on Linux alone: other loaders would look for
// them in the working folder.
func (s *search) systemPaths() []string {
	var dirs, paths []string
	switch s.wheel.OS {
	case "windows":
		dirs = filepath.SplitList(os.Getenv("PATH"))
	case "darwin":
		dirs = []string{"/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"}
	default:
		return []string{"libhighs.so.1", "libhighs.so"}
	}
	for _, dir := range dirs {
		if filepath.IsAbs(dir) {
			paths = append(paths, s.in(dir))
		}
	}
	return paths
}

func (s *search) fetch(ctx context.Context, cache string) error {
	if s.wheel.Platform == "" {
		return errors.New("there is no ready-made HiGHS for " + s.wheel.OS + "/" + s.wheel.Arch)
	}
	if s.say != nil {
		s.say(fmt.Sprintf("The HiGHS solver is not installed. Fetching %s with pip, once, into %s.", requirement, cache))
	}
	return s.wheel.Install(ctx, cache)
}

func (s *search) advice() string {
	if s.wheel.Platform == "" {
		return fmt.Sprintf("Build HiGHS %s as a shared library and set %s to it.", PinnedVersion, EnvVar)
	}
	advice := fmt.Sprintf("Install Python with pip and run this again. Or, on a machine with a network, run\n"+
		"  pip download --no-deps --only-binary=:all: --platform %s %s\n"+
		"then unzip the .whl file and copy highs_dist/%s from it beside evacgis, or set %s to that file.",
		s.wheel.Platform, requirement, s.wheel.library(), EnvVar)
	if s.wheel.OS == "windows" {
		advice += "\nHiGHS also needs the Microsoft Visual C++ Redistributable (x64)."
	}
	return advice
}
