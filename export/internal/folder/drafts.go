package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// draftsPrefix starts the name of a hidden folder of files made ahead of a Write.
const draftsPrefix = ".evacgis-drafts-"

// Draft makes files now, in a hidden folder, and returns files that a Write to
// this folder or one below it has only to move. They can be written once.
// The folder must be claimed, and the drafts last until the claim is released.
func (f Folder) Draft(files []File) ([]File, error) {
	dir, err := os.MkdirTemp(f.Dir, draftsPrefix)
	if err != nil {
		return nil, unwritable(f.Dir, err)
	}
	if err := f.createAll(dir, files); err != nil {
		return nil, err
	}
	drafts := slices.Clone(files)
	for i, file := range files {
		made := filepath.Join(dir, filepath.FromSlash(file.Name))
		drafts[i].Create, drafts[i].flushed = func(path string) error { return patientMove(made, path) }, true
	}
	return drafts, nil
}

// dropDrafts removes a locked folder's drafts.
func dropDrafts(dir string) {
	entries, _ := os.ReadDir(dir) // A folder that cannot be read fails when it is written.
	for _, e := range entries {
		if e.IsDir() && strings.HasPrefix(e.Name(), draftsPrefix) {
			_ = os.RemoveAll(filepath.Join(dir, e.Name())) // What stays is cleared by the next run.
		}
	}
}
