package layer

import (
	"archive/zip"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

var errExpansion = fmt.Errorf("it unpacks to over the limit of %s, or of %d times its size; unpack it and %s",
	megabytes(maxExpandedBytes), maxExpansion, clipAdvice)

// expansionLimit returns how many bytes may come out of so many packed ones.
func expansionLimit(packed int64) int64 {
	return min(maxExpandedBytes, max(expansionFloor, maxExpansion*packed))
}

func (r *reader) readZip(src source) error {
	if format, ok := foreignFormats[ext(src.name)]; ok {
		return r.unsupported(format)
	}
	return src.onDisk(func(file string) error {
		archive, err := zip.OpenReader(file)
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member's name is ever written to
			return damaged(err)
		}
		defer func() { _ = archive.Close() }()
		if len(archive.File) > maxArchiveEntries {
			return overLimit(maxArchiveEntries, "files in an archive")
		}
		files := zipMembers(archive.File, src.size)
		if _, ok := member(files, workbookPart); ok {
			return r.readWorkbook(files)
		}
		if advice, ok := noData[ext(src.name)]; ok {
			return errors.New(advice)
		}
		if src.packed {
			return errors.New("it is an archive within an archive; unpack it and name the file inside")
		}
		r.ogrPath = "/vsizip/" + r.ogrPath
		return r.readOneOf(files, "")
	})
}

// zipMembers lists an archive's files. archive/zip fails a member that runs past
// the size it claims, so that size can be held to the limit before unpacking.
func zipMembers(entries []*zip.File, archiveSize int64) (files []source) {
	for _, entry := range entries {
		name := strings.ReplaceAll(entry.Name, `\`, "/")
		if strings.HasSuffix(name, "/") || strings.Contains(name, "__MACOSX/") || isHidden(path.Base(name)) {
			continue
		}
		open := func() (io.ReadCloser, error) {
			switch packed := int64(min(entry.CompressedSize64, uint64(archiveSize))); {
			case entry.Flags&1 != 0:
				return nil, errors.New("it has a password; unzip it and name the file inside")
			case entry.UncompressedSize64 > uint64(expansionLimit(packed)):
				return nil, errExpansion
			}
			in, err := entry.Open()
			if err != nil {
				return nil, fmt.Errorf("%w; unzip it and name the file inside", err)
			}
			return in, nil
		}
		files = append(files, source{name: name, size: int64(min(entry.UncompressedSize64, maxExpandedBytes)), open: open, packed: true})
	}
	return files
}

// isHidden spots the files that macOS and Excel leave beside real ones.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

func member(files []source, name string) (source, bool) {
	i := slices.IndexFunc(files, func(f source) bool { return strings.EqualFold(f.name, name) })
	if i < 0 {
		return source{}, false
	}
	return files[i], true
}

func (r *reader) readFolder() error {
	dir := filepath.Clean(r.File)
	if format, ok := foreignFormats[ext(dir)]; ok {
		return r.unsupported(format)
	}
	return r.readOneOf(listFolder(dir, func(name string) bool { return !isHidden(name) }), dir+string(filepath.Separator))
}

var (
	mapExtensions   = []string{".shp", ".gpkg", ".geojson", ".geojsonl", ".geojsons", ".ndjson"}
	tableExtensions = []string{".csv", ".tsv", ".xlsx"}
	otherExtensions = []string{".json", ".txt", ".dbf"}
)

// readOneOf reads the layer that an archive or a folder holds.
func (r *reader) readOneOf(files []source, prefix string) error {
	candidates, likely := r.candidates(files)
	if len(candidates) == 0 || slices.Contains(otherExtensions, ext(candidates[0].name)) {
		for _, file := range files {
			if format, ok := foreignFormats[ext(file.name)]; ok {
				r.enter(file, prefix)
				return r.unsupported(format)
			}
		}
	}
	if len(candidates) == 0 {
		return errors.New("it holds no shapefile, GeoPackage, GeoJSON or table; unpack it and name the file to read")
	}
	i, names := 0, memberNames(candidates, prefix)
	// The choice of layer goes on to a lone file that has layers of its own.
	if first := ext(candidates[0].name); likely > 1 || first != ".gpkg" && first != ".xlsx" || findField(names, r.opt.Layer) >= 0 {
		var err error
		if i, err = r.chooseMember(candidates, names, likely); err != nil {
			return err
		}
	}
	r.enter(candidates[i], prefix)
	if err := r.readSource(candidates[i], files); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(candidates[i].name), err)
	}
	return nil
}

// enter points advice at a file within the archive or folder.
func (r *reader) enter(file source, prefix string) {
	inner := strings.TrimPrefix(file.name, prefix)
	if ext(inner) == ".gdbtable" {
		inner = path.Dir(inner)
	}
	r.ogrPath += "/" + inner
}

func (r *reader) chooseMember(candidates []source, names []string, likely int) (int, error) {
	defer func() { r.opt.Layer = "" }()
	for i, file := range candidates {
		if filepath.Base(file.name) == r.opt.Layer {
			return i, nil
		}
	}
	return r.choose("file", names, names[:likely])
}

// candidates returns the readable files, the likeliest kind first, and how many
// are of that kind.
func (r *reader) candidates(files []source) (found []source, likely int) {
	kinds := [][]string{mapExtensions, tableExtensions, otherExtensions}
	if r.opt.TableOnly {
		kinds[0], kinds[1] = kinds[1], kinds[0]
	}
	for _, kind := range kinds {
		for _, file := range files {
			// data.census.gov packs a description of the columns with each table.
			if !slices.Contains(kind, ext(file.name)) || strings.HasSuffix(Fold(stem(file.name)), "metadata") {
				continue
			}
			if ext(file.name) != ".dbf" || !slices.ContainsFunc(found, func(f source) bool { return strings.EqualFold(stem(f.name), stem(file.name)) }) {
				found = append(found, file)
			}
		}
		if likely == 0 {
			likely = len(found)
		}
	}
	return found, likely
}

// memberNames names each file by its stem, or by its path where stems repeat.
func memberNames(files []source, prefix string) []string {
	short := func(file source) string { return stem(filepath.Base(file.name)) }
	count := map[string]int{}
	for _, file := range files {
		count[Fold(short(file))]++
	}
	names := make([]string, len(files))
	for i, file := range files {
		if names[i] = short(file); count[Fold(names[i])] > 1 {
			names[i] = strings.TrimPrefix(file.name, prefix)
		}
	}
	return names
}

func gunzipped(src source) source {
	return source{name: stem(src.name), packed: true, open: func() (io.ReadCloser, error) {
		file, err := src.open()
		if err != nil {
			return nil, err
		}
		in, err := gzip.NewReader(file)
		if err != nil {
			return nil, errors.Join(damaged(err), file.Close())
		}
		return &capped{Closer: file, in: in, left: expansionLimit(src.size)}, nil
	}}
}

// capped fails once more than left bytes have been read.
type capped struct {
	io.Closer
	in   io.Reader
	left int64
}

func (c *capped) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	if c.left -= int64(n); c.left < 0 {
		return 0, errExpansion
	}
	return n, err
}
