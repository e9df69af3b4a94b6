// Package folder replaces a set of files in a folder as a whole, and touches no
// file that it did not write. A manifest in the folder says which those are.
//
// One process at a time holds the folder's lock. New files are made in a hidden
// staging folder. All old files are then moved out and all new ones in, so a
// process killed at any moment never leaves files of two runs side by side.
// Whoever next takes the lock puts the old files back, unless all the new were in.
package folder

import (
	"cmp"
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

// Folder is a place for output.
type Folder struct {
	Dir string
	// Manifest is the name of the list of our files. Outputs with different
	// manifests can share a folder.
	Manifest string
}

func (f Folder) path(name string) string {
	return filepath.Join(f.Dir, filepath.FromSlash(name))
}

func (f Folder) stagingPrefix() string {
	return strings.TrimSuffix(f.Manifest, ".json") + ".staging-"
}

// Writable reports whether files of these names could be written now without
// replacing one of the inputs. It leaves nothing behind.
func (f Folder) Writable(names, inputs []string) error {
	return f.staged(func(string) error { return f.writable(names, inputs) })
}

func (f Folder) writable(names, inputs []string) error {
	old, err := f.replaceable(names)
	if err != nil {
		return err
	}
	for _, name := range old {
		// Renaming a file to itself changes nothing, but fails where it is held open.
		if err := move(f.path(name), f.path(name)); err != nil {
			return f.inUse(name, err)
		}
		if i := slices.IndexFunc(inputs, func(in string) bool { return sameFile(in, f.path(name)) }); i >= 0 {
			return fault.Inputf("%s is an input of this run, and writing to %s would replace it; choose another --out folder", inputs[i], f.Dir)
		}
	}
	return nil
}

// Write puts the files in the folder and removes those of earlier runs. On an
// error the folder is as it was.
func (f Folder) Write(files []File) error {
	files = append(f.subManifests(namesOf(files)), files...)
	plain, seals := bySeal(files)
	names := namesOf(slices.Concat(plain, seals))
	return f.staged(func(staging string) error {
		if _, err := f.replaceable(names); err != nil {
			return err
		}
		if err := f.createAll(filepath.Join(staging, newFiles), files); err != nil {
			return err
		}
		old, err := f.replaceable(names)
		if err != nil {
			return err
		}
		isSeal := among(names[len(plain):])
		oldSeals := slices.DeleteFunc(slices.Clone(old), func(name string) bool { return !isSeal(name) })
		return f.swap(staging, journal{Old: append(slices.DeleteFunc(old, isSeal), oldSeals...), New: names})
	})
}

// Recover puts back the files that a killed run had moved out. It does nothing
// to a folder that is whole, and fails if a run is writing there now.
func (f Folder) Recover() error {
	if len(f.leftovers()) == 0 {
		return nil
	}
	return f.staged(func(string) error { return nil })
}

// Filled reports whether the folder holds files of an earlier run.
func (f Folder) Filled() bool {
	ours, _ := f.owned(nil) // A manifest that cannot be read fails the next write.
	return slices.ContainsFunc(ours, func(name string) bool { return exists(f.path(name)) })
}

// Remove removes our files, and then the folder if nothing else is in it.
func (f Folder) Remove() error {
	err := f.Write(nil)
	_ = os.Remove(f.Dir) // Fails, as it should, unless the folder is empty.
	return err
}

// staged does some work with the folder locked and whole, and a new staging folder in it.
func (f Folder) staged(work func(staging string) error) error {
	leave, err := enter(f.Dir)
	if err != nil {
		return err
	}
	defer leave()
	for _, staging := range f.leftovers() {
		if err := f.settle(staging); err != nil {
			return err
		}
	}
	staging, err := os.MkdirTemp(f.Dir, f.stagingPrefix())
	if err != nil {
		return unwritable(f.Dir, err)
	}
	err = work(staging)
	return cmp.Or(f.settle(staging), err)
}

// replaceable returns our files that are in the folder, or an error if one of
// names is taken by something else.
func (f Folder) replaceable(names []string) ([]string, error) {
	ours, err := f.owned(names)
	if err != nil {
		return nil, err
	}
	for _, sub := range subfolders(slices.Concat(ours, names)) {
		if err := idle(f.path(sub)); err != nil {
			return nil, err
		}
	}
	var present, foreign []string
	for _, name := range ours {
		if info, err := os.Lstat(f.path(name)); err != nil || !info.Mode().IsRegular() {
			continue
		}
		// SQLite would apply a pending log to the database that takes the old one's place.
		if log, err := os.Stat(f.path(name + "-wal")); err == nil && log.Size() > 0 {
			return nil, f.inUse(name, fmt.Errorf("it has pending changes in %s-wal", name))
		}
		present = append(present, name)
	}
	isPresent := among(present)
	for _, name := range names {
		if _, err := os.Lstat(f.path(name)); err == nil && !isPresent(name) {
			foreign = append(foreign, name)
		}
	}
	if len(foreign) > 0 {
		return nil, f.foreign(foreign)
	}
	return present, nil
}

func (f Folder) foreign(names []string) error {
	return fault.Inputf("the output folder %s already holds %s, which evacgis did not write and will not replace; choose another --out folder, or move what is in the way",
		f.Dir, strings.Join(names, ", "))
}

func (f Folder) inUse(name string, err error) error {
	if isFull(err) {
		return full(f.Dir)
	}
	return fault.Inputf("cannot replace %s (%w), so the folder was left as it was; close the file in QGIS or Excel, or choose another --out folder", f.path(name), err)
}

func (f Folder) writeFailed(err error) error {
	if isFull(err) {
		return full(f.Dir)
	}
	return fmt.Errorf("writing to %s: %w; the folder was left as it was", f.Dir, err)
}

func unwritable(dir string, err error) error {
	if isFull(err) {
		return full(dir)
	}
	return fault.Inputf("cannot write to the output folder %s (%w); choose another --out folder", dir, err)
}

func full(dir string) error {
	return fmt.Errorf("the disk is full, so %s was left as it was; free some space, or choose an --out folder on another disk", dir)
}

// isFull also knows SQLite's words, as it does not pass the system's error on.
func isFull(err error) bool {
	return err != nil && strings.Contains(err.Error(), "disk is full") ||
		slices.ContainsFunc(noSpace, func(cause error) bool { return errors.Is(err, cause) })
}

func bySeal(files []File) (plain, seals []File) {
	return slices.DeleteFunc(slices.Clone(files), func(file File) bool { return file.Seal }),
		slices.DeleteFunc(slices.Clone(files), func(file File) bool { return !file.Seal })
}

// createAll makes the files under dir, the seals last.
func (f Folder) createAll(dir string, files []File) error {
	plain, seals := bySeal(files)
	for _, batch := range [][]File{plain, seals} {
		if err := create(dir, batch); err != nil {
			return f.writeFailed(err)
		}
	}
	return nil
}

// create makes the files under dir, several at a time, and sees them onto the
// disk. Of its failures it returns one: a full disk, or else the first.
func create(dir string, files []File) error {
	errs := make([]error, len(files))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for i, file := range files {
		slots <- struct{}{}
		wg.Go(func() {
			defer func() { <-slots }()
			target := filepath.Join(dir, filepath.FromSlash(file.Name))
			err := os.MkdirAll(filepath.Dir(target), 0o777)
			if err == nil {
				err = file.Create(target)
			}
			if err == nil && !file.flushed {
				err = flush(target)
			}
			if err != nil {
				errs[i] = fmt.Errorf("%s: %w", file.Name, err)
			}
		})
	}
	wg.Wait()
	if i := slices.IndexFunc(errs, isFull); i >= 0 {
		return errs[i]
	}
	return cmp.Or(errs...)
}

// flush keeps a power cut from leaving an empty file in the place of an old one.
// Some file systems cannot do it, so only a full disk counts as a failure.
func flush(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		err = errors.Join(file.Sync(), file.Close())
	}
	if isFull(err) {
		return err
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// among returns a test for being one of the names, of which a long sweep has thousands.
func among(names []string) func(string) bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return func(name string) bool { return set[name] }
}

func namesOf(files []File) []string {
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = file.Name
	}
	return names
}
