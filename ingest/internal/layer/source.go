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
	return source{name: path, size: info.Size(), open: open}, CheckSize(path, info.Size(), MaxFileBytes)
}

// ext returns a file's extension in lower case, with its dot.
func ext(name string) string { return strings.ToLower(filepath.Ext(name)) }

// stem returns a path without its extension.
func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

// use opens the file for the length of a call.
func (s source) use(read func(io.Reader) error) error {
	r, err := s.open()
	if err != nil {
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
	if err == nil {
		return nil
	}
	return fmt.Errorf("it is damaged or cut short (%w); download or export it again", err)
}
