// Package highs binds the C API of the HiGHS solver without cgo, and finds or
// fetches its shared library.
package highs

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/ebitengine/purego"
)

// The oldest release whose C API and callback layout match this binding.
const minMajor, minMinor = 1, 11

// capi holds the C functions. HighsInt is int32, which Load checks.
type capi struct {
	version       func() string
	major, minor  func() int32
	sizeofInt     func(h uintptr) int32
	create        func() uintptr
	destroy       func(h uintptr)
	run           func(h uintptr) int32
	clearSolver   func(h uintptr) int32
	zeroClocks    func(h uintptr) int32
	modelStatus   func(h uintptr) int32
	writeModel    func(h uintptr, file string) int32
	boolOption    func(h uintptr, name string, v int32) int32
	intOption     func(h uintptr, name string, v int32) int32
	doubleOption  func(h uintptr, name string, v float64) int32
	stringOption  func(h uintptr, name, v string) int32
	intInfo       func(h uintptr, name string, v *int32) int32
	doubleInfo    func(h uintptr, name string, v *float64) int32
	addCols       func(h uintptr, n int32, cost, lo, hi []float64, nz int32, start, index []int32, value []float64) int32
	addRows       func(h uintptr, n int32, lo, hi []float64, nz int32, start, index []int32, value []float64) int32
	integrality   func(h uintptr, n int32, set, kind []int32) int32
	colBounds     func(h uintptr, n int32, set []int32, lo, hi []float64) int32
	rowBounds     func(h uintptr, n int32, set []int32, lo, hi []float64) int32
	colCosts      func(h uintptr, n int32, set []int32, cost []float64) int32
	deleteCols    func(h uintptr, n int32, set []int32) int32
	deleteRows    func(h uintptr, n int32, set []int32) int32
	getSolution   func(h uintptr, col, colDual, row, rowDual []float64) int32
	setStart      func(h uintptr, n int32, index []int32, value []float64) int32
	getBasis      func(h uintptr, col, row []int32) int32
	setBasis      func(h uintptr, col, row []int32) int32
	setCallback   func(h, callback, data uintptr) int32
	startCallback func(h uintptr, kind int32) int32
}

var (
	loading sync.Mutex
	library atomic.Pointer[capi]
)

func (c *capi) symbols() map[string]any {
	return map[string]any{
		"version": &c.version, "versionMajor": &c.major, "versionMinor": &c.minor,
		"getSizeofHighsInt": &c.sizeofInt, "create": &c.create, "destroy": &c.destroy,
		"run": &c.run, "clearSolver": &c.clearSolver, "zeroAllClocks": &c.zeroClocks,
		"getModelStatus": &c.modelStatus, "writeModel": &c.writeModel,
		"setBoolOptionValue": &c.boolOption, "setIntOptionValue": &c.intOption,
		"setDoubleOptionValue": &c.doubleOption, "setStringOptionValue": &c.stringOption,
		"getIntInfoValue": &c.intInfo, "getDoubleInfoValue": &c.doubleInfo,
		"addCols": &c.addCols, "addRows": &c.addRows, "changeColsIntegralityBySet": &c.integrality,
		"changeColsBoundsBySet": &c.colBounds, "changeRowsBoundsBySet": &c.rowBounds,
		"changeColsCostBySet": &c.colCosts, "deleteColsBySet": &c.deleteCols, "deleteRowsBySet": &c.deleteRows,
		"getSolution": &c.getSolution, "setSparseSolution": &c.setStart,
		"getBasis": &c.getBasis, "setBasis": &c.setBasis,
		"setCallback": &c.setCallback, "startCallback": &c.startCallback,
	}
}

// Load opens the shared library at path and checks that it fits this binding.
// Once it has succeeded, later calls do nothing.
func Load(path string) error {
	loading.Lock()
	defer loading.Unlock()
	if Loaded() {
		return nil
	}
	lib, err := openLibrary(path)
	if err != nil {
		return err
	}
	c := new(capi)
	for name, fn := range c.symbols() {
		address, err := findSymbol(lib, "Highs_"+name)
		if err != nil {
			return fmt.Errorf("%s is not HiGHS %d.%d or later: it lacks some of the C API", path, minMajor, minMinor)
		}
		purego.RegisterFunc(fn, address)
	}
	if c.major() != minMajor || c.minor() < minMinor {
		return fmt.Errorf("%s is HiGHS %s, want %d.%d or a later %d.x", path, c.version(), minMajor, minMinor, minMajor)
	}
	h := c.create()
	defer c.destroy(h)
	if size := c.sizeofInt(h); size != 4 {
		return fmt.Errorf("%s was built with %d-bit integers, want 32", path, 8*size)
	}
	library.Store(c)
	return nil
}

// Loaded reports whether Load has succeeded.
func Loaded() bool { return library.Load() != nil }

// Version returns the loaded library's version, or "" if there is none.
func Version() string {
	if c := library.Load(); c != nil {
		return c.version()
	}
	return ""
}
