package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"time"
)

// files is the content of a package, by slash-separated path.
type files map[string]file

type file struct {
	data       []byte
	executable bool
}

// stamp is the date of every file, so that a package depends on its content alone.
var stamp = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// collect reads the named files and folders of root, as far as keep agrees.
func collect(root string, keep func(fs.DirEntry) bool, names ...string) (files, error) {
	tree, found := os.DirFS(root), files{}
	visit := func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case name != "." && !keep(entry):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir():
			data, err := fs.ReadFile(tree, name)
			found[name] = file{data: data}
			return err
		}
		return nil
	}
	for _, name := range names {
		if err := fs.WalkDir(tree, name, visit); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// isShipped leaves out tests, Go source, and what tools and runs leave behind.
func isShipped(entry fs.DirEntry) bool {
	name := entry.Name()
	if entry.IsDir() && slices.Contains([]string{"tests", "__pycache__", "out", "bin"}, name) {
		return false
	}
	return !strings.HasPrefix(name, ".") && path.Ext(name) != ".go"
}

// under returns the files moved into a folder.
func (f files) under(folder string) files {
	moved := files{}
	for name, content := range f {
		moved[folder+"/"+name] = content
	}
	return moved
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

func (f files) zip() ([]byte, error) {
	var buf bytes.Buffer
	archive := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(f[name].mode())
		w, err := archive.CreateHeader(header)
		if err == nil {
			_, err = w.Write(f[name].data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return buf.Bytes(), err
}

func (f files) tarGz() ([]byte, error) {
	var buf bytes.Buffer
	packed := gzip.NewWriter(&buf)
	archive := tar.NewWriter(packed)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		data := f[name].data
		err := archive.WriteHeader(&tar.Header{Name: name, Mode: int64(f[name].mode()), Size: int64(len(data)), ModTime: stamp})
		if err == nil {
			_, err = archive.Write(data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), packed.Close())
	return buf.Bytes(), err
}
