package highs

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	// PinnedVersion is the release of HiGHS that is fetched and packaged.
	PinnedVersion = "1.15.1"
	// LicenseName is the name under which Install writes the licence of HiGHS.
	LicenseName = "HiGHS-LICENSE.txt"

	requirement  = "highsbox==" + PinnedVersion
	wheelRoot    = "highsbox-" + PinnedVersion + ".data/purelib/highsbox/highs_dist/"
	fetchTimeout = 5 * time.Minute
)

// Wheel is the Python package that carries HiGHS for one platform.
type Wheel struct {
	// OS and Arch are Go's names for the platform, Platform is pip's.
	OS, Arch, Platform string
	SHA256             string
}

// Wheels lists the platforms for which HiGHS can be fetched.
var Wheels = []Wheel{
	{"linux", "amd64", "manylinux2014_x86_64", "17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28"},
	{"linux", "arm64", "manylinux2014_aarch64", "d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3"},
	{"darwin", "amd64", "macosx_10_13_x86_64", "bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500"},
	{"darwin", "arm64", "macosx_11_0_arm64", "69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318"},
	{"windows", "amd64", "win_amd64", "03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7"},
}

// libraryName returns the file name of the HiGHS library on an operating system.
func libraryName(goos string) string {
	switch goos {
	case "windows":
		return "highs.dll"
	case "darwin":
		return "libhighs.dylib"
	}
	return "libhighs.so"
}

// Install writes the library and its licence into dir. It downloads the wheel
// with pip unless the user's cache has it. Each file appears whole or not at
// all, so several processes may install at once.
func (w Wheel) Install(ctx context.Context, dir string) error {
	data, err := w.bytes(ctx)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("%s: %w", w.fileName(), err)
	}
	for _, f := range []struct{ member, name string }{
		{"share/doc/HIGHS/LICENSE.txt", LicenseName},
		{w.library(), libraryName(w.OS)},
	} {
		content, err := fs.ReadFile(archive, wheelRoot+f.member)
		if err != nil {
			return fmt.Errorf("%s: %w", w.fileName(), err)
		}
		if err := writeWhole(filepath.Join(dir, f.name), content); err != nil {
			return err
		}
	}
	return nil
}

func (w Wheel) fileName() string {
	return "highsbox-" + PinnedVersion + "-py3-none-" + w.Platform + ".whl"
}

// library returns the library's path below highs_dist.
func (w Wheel) library() string {
	if w.OS == "windows" {
		return "bin/" + libraryName(w.OS)
	}
	return "lib/" + libraryName(w.OS)
}

// bytes returns the wheel's content, with its hash checked.
func (w Wheel) bytes(ctx context.Context) ([]byte, error) {
	cache, err := cacheDir()
	if err != nil {
		return nil, err
	}
	kept := filepath.Join(cache, w.fileName())
	if data, err := os.ReadFile(kept); err == nil && digest(data) == w.SHA256 {
		return data, nil
	}
	data, err := w.download(ctx)
	if err != nil {
		return nil, err
	}
	if got := digest(data); got != w.SHA256 {
		return nil, fmt.Errorf("%s was not used: its SHA-256 is %s, want %s", w.fileName(), got, w.SHA256)
	}
	return data, writeWhole(kept, data)
}

func (w Wheel) download(ctx context.Context) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	// pip runs in an empty folder, as Python imports from the working one.
	dir, err := os.MkdirTemp("", "evacgis-pip-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}, {"pip3"}, {"pip"}} {
		if _, err := run(ctx, dir, pip, "--version"); err != nil {
			continue
		}
		out, err := run(ctx, dir, pip, "download", "--quiet", "--disable-pip-version-check", "--no-deps",
			"--only-binary=:all:", "--platform", w.Platform, "--dest", ".", requirement)
		if err != nil {
			return nil, fmt.Errorf("pip could not download %s (%w): %s", requirement, err, out[strings.LastIndex(out, "\n")+1:])
		}
		return os.ReadFile(filepath.Join(dir, w.fileName()))
	}
	return nil, errors.New("there is no pip on the PATH to download it with")
}

func run(ctx context.Context, dir string, program []string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program[0], append(program[1:], args...)...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second
	out, err := cmd.CombinedOutput()
	return strings.TrimSpace(string(out)), err
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// writeWhole puts data at path by a rename.
func writeWhole(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	tmp, err := os.CreateTemp(filepath.Dir(path), ".partial-")
	if err != nil {
		return err
	}
	defer os.Remove(tmp.Name())
	_, err = tmp.Write(data)
	if err = errors.Join(err, tmp.Close(), os.Chmod(tmp.Name(), 0o644)); err != nil {
		return err
	}
	if err = os.Rename(tmp.Name(), path); err != nil {
		// Windows cannot replace a library that another process has just loaded.
		if there, _ := os.ReadFile(path); bytes.Equal(there, data) {
			return nil
		}
	}
	return err
}
