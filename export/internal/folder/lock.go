package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"evacgis/internal/fault"
)

// lockName is the file on which the system's lock is taken. The system lets go
// of it when its process dies, so the file alone blocks nothing.
const lockName = ".evacgis-lock"

// errLocked says that another holds the lock.
var errLocked = errors.New("locked")

// claim is a lock that this process keeps over many writes.
type claim struct {
	dir     string
	writing sync.Mutex
}

var (
	claimsMu sync.Mutex
	claims   []*claim
)

// Claim keeps other processes, and other claims, from writing to a folder until
// release is called. It fails at once if one of them is there first. Drafts are
// removed then, and those of a killed run now.
func Claim(dir string) (release func(), err error) {
	unlock, err := lock(dir)
	if err != nil {
		return nil, err
	}
	dropDrafts(dir)
	c := &claim{dir: dir}
	claimsMu.Lock()
	defer claimsMu.Unlock()
	claims = append(claims, c)
	return sync.OnceFunc(func() {
		claimsMu.Lock()
		defer claimsMu.Unlock()
		claims = slices.DeleteFunc(claims, func(other *claim) bool { return other == c })
		dropDrafts(dir)
		unlock()
	}), nil
}

// enter gives one operation the folder to itself, under this process's claim if it has one.
func enter(dir string) (leave func(), err error) {
	claimsMu.Lock()
	mine := slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return !sameFile(c.dir, dir) })
	claimsMu.Unlock()
	if len(mine) == 0 {
		return lock(dir)
	}
	mine[0].writing.Lock()
	return mine[0].writing.Unlock, nil
}

// lock makes a folder and locks it. unlock removes whichever folders lock made
// and are still empty.
func lock(dir string) (unlock func(), err error) {
	const tries = 20
	var made []string
	for d := filepath.Clean(dir); d != filepath.Dir(d); d = filepath.Dir(d) {
		if _, err := os.Lstat(d); err == nil {
			break
		}
		made = append(made, d)
	}
	tidy := func() {
		for _, d := range made {
			_ = os.Remove(d) // Fails, as it should, unless the folder is empty.
		}
	}
	// A run that is just ending may remove the file, or the folder, under us.
	var file *os.File
	for range tries {
		if err = os.MkdirAll(dir, 0o777); err == nil {
			file, err = openLocked(filepath.Join(dir, lockName), os.O_CREATE)
		}
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	switch {
	case errors.Is(err, errLocked):
		return nil, busy(dir)
	case err != nil:
		tidy()
		return nil, unwritable(dir, err)
	}
	return func() {
		closeAndRemove(file)
		tidy()
	}, nil
}

func openLocked(path string, flag int) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|flag, 0o666)
	if err != nil {
		return nil, err
	}
	if lockedByAnother(file) {
		return nil, errors.Join(errLocked, file.Close())
	}
	ours, errOurs := file.Stat()
	if now, err := os.Stat(path); err != nil || errOurs != nil || !os.SameFile(ours, now) {
		return nil, errors.Join(fs.ErrNotExist, file.Close())
	}
	return file, nil
}

// idle reports an error if a run has locked the folder.
func idle(dir string) error {
	file, err := openLocked(filepath.Join(dir, lockName), 0)
	if errors.Is(err, errLocked) {
		return busy(dir)
	}
	if err == nil {
		closeAndRemove(file)
	}
	return nil
}

func busy(dir string) error {
	return fault.Inputf("another evacgis run is writing to %s; wait for it to end, or choose another --out folder", dir)
}
