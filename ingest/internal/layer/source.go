package layer

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// source is a file on disk or in an archive.
type source struct {
	name string
	// size is the length on disk, or the length that an archive claims.
	size int64
	open func() (io.ReadCloser, error)
	// packed is true for a file that exists only inside an archive.
	packed bool
}

func diskSource(path string) (source, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return source{}, errors.New("there is no such file; check the path")
	case err != nil:
		return source{}, fmt.Errorf("it cannot be opened: %w", err)
	case !info.Mode().IsRegular():
		return source{}, errors.New("it is not an ordinary file; save the data to a file and name that")
	}
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	return source{name: path, size: info.Size(), open: open}, CheckSize(path, info.Size(), maxFileBytes)
}

// ext returns a file's extension in lower case, with its dot.
func ext(name string) string { return strings.ToLower(filepath.Ext(name)) }

// stem returns a path without its extension.
func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

// use opens the file for the length of a call.
func (s source) use(read func(io.Reader) error) error {
	r, err := s.open()
	if errors.Is(err, errExpansion) {
		return err
	} else if err != nil {
		return fmt.Errorf("it cannot be opened: %w", err)
	}
	defer func() { _ = r.Close() }()
	return read(r)
}

// head returns the file's first n bytes, or all of a shorter file.
func (s source) head(n int64) (data []byte, err error) {
	err = s.use(func(r io.Reader) error {
		data, err = io.ReadAll(io.LimitReader(r, n))
		return damaged(err)
	})
	return data, err
}

// damaged words a failure to read or unpack a file.
func damaged(err error) error {
	if err == nil || errors.Is(err, errExpansion) {
		return err
	}
	return fmt.Errorf("it is damaged or cut short (%w); download or export it again", err)
}

// onDisk calls read with the file's path, or with that of a temporary copy of
// a packed file.
func (s source) onDisk(read func(path string) error) error {
	if !s.packed {
		return read(s.name)
	}
	temp, err := os.CreateTemp("", "evacgis-*")
	if err != nil {
		return fmt.Errorf("it cannot be unpacked (%w); unzip it and name the file inside", err)
	}
	defer func() { _ = os.Remove(temp.Name()) }()
	err = s.use(func(in io.Reader) error {
		_, err := io.Copy(temp, in)
		return damaged(err)
	})
	if err := errors.Join(err, temp.Close()); err != nil {
		return err
	}
	return read(temp.Name())
}

// listFolder returns the files in a folder whose names pass keep.
func listFolder(dir string, keep func(name string) bool) (files []source) {
	entries, _ := os.ReadDir(dir) // an unreadable folder offers nothing
	for _, entry := range entries {
		if !keep(entry.Name()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		src, err := diskSource(path)
		if err != nil {
			src = source{name: path, open: func() (io.ReadCloser, error) { return nil, err }}
		}
		files = append(files, src)
	}
	return files
}

// siblings returns the files that differ from path in extension or letter case.
func siblings(path string) []source {
	own := stem(filepath.Base(path))
	return listFolder(filepath.Dir(path), func(name string) bool { return strings.EqualFold(stem(name), own) })
}

// sidecar finds the file that goes with src and has the given extension.
func sidecar(src source, beside []source, extension string) (found source, ok bool) {
	own := stem(filepath.Clean(src.name))
	for _, other := range beside {
		name := stem(filepath.Clean(other.name))
		if ext(other.name) == extension && (name == own || !ok && strings.EqualFold(name, own)) {
			found, ok = other, true
		}
	}
	return found, ok
}

// sidecarText returns the text of a small sidecar, or nothing if it is absent.
func (r *reader) sidecarText(src source, beside []source, extension string) (string, error) {
	file, ok := sidecar(src, beside, extension)
	if !ok {
		return "", nil
	}
	r.noteFile(file)
	return smallText(file)
}

func smallText(file source) (string, error) {
	data, err := file.head(1 << 16)
	if err != nil {
		return "", fmt.Errorf("%s: %w", filepath.Base(file.name), err)
	}
	return clean(strings.ToValidUTF8(startOfText(data), "?")), nil
}
