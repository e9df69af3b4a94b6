package highs

import (
	"fmt"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// openLibrary loads a DLL with its own folder first on the search path, so
// that the libraries beside it are found.
func openLibrary(path string) (uintptr, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return 0, err
	}
	lib, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", path, err)
	}
	return uintptr(lib), nil
}

func findSymbol(lib uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(lib), name)
}
