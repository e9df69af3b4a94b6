package layer

import (
	"fmt"
	"math"

	"evacgis/internal/fault"
	"evacgis/internal/words"
)

// Limits on one input. The street centrelines of the largest counties come to
// about half a million rows.
const (
	// maxFileBytes bounds a file on disk.
	maxFileBytes = 1 << 30
	// maxExpandedBytes bounds what one file in an archive may unpack to.
	maxExpandedBytes = 1 << 30
	// MaxRows bounds the features of a layer and the lines of a text table.
	MaxRows = 2_000_000
	// maxFields bounds the columns of a layer.
	maxFields = 5000
	// MaxNesting bounds the depth of JSON, XML and geometry collections.
	MaxNesting = 64

	maxCells          = 50_000_000
	maxVertices       = 20_000_000
	maxSharedStrings  = 4_000_000
	maxRings          = 50_000
	maxArchiveEntries = 10_000
	// maxItemBytes bounds one JSON feature, one line of a text table and one XML token.
	maxItemBytes = 64 << 20
	// Past expansionFloor bytes, a packed file may grow maxExpansion times at most.
	maxExpansion   = 500
	expansionFloor = 32 << 20
)

const clipAdvice = "cut it down to the study area and the fields you need"

var (
	errTooManyCells = overLimit(maxCells, "cells (rows times fields)")
	errTooLong      = fmt.Errorf("one row or feature is over the limit of %s; save the layer as a GeoPackage, or split its largest shapes", megabytes(maxItemBytes))
	errTooDeep      = fmt.Errorf("it is nested more than %d levels deep, which no map layer needs; export it again", MaxNesting)
)

// CheckSize refuses a file of more than limit bytes.
func CheckSize(name string, size, limit int64) error {
	if size <= limit {
		return nil
	}
	return fault.Inputf("%s: its %s are over the limit of %s; %s", name, megabytes(size), megabytes(limit), clipAdvice)
}

func megabytes(n int64) string { return words.Count(math.Ceil(float64(n)/(1<<20))) + " MB" }

// checkShape refuses a table with too many rows, columns or cells.
func checkShape(rows, fields int) error {
	switch {
	case rows > MaxRows:
		return overLimit(MaxRows, "rows")
	case fields > maxFields:
		return overLimit(maxFields, "fields")
	case int64(rows)*int64(fields) > maxCells:
		return errTooManyCells
	}
	return nil
}

func overLimit(limit int, what string) error {
	return fmt.Errorf("it is over the limit of %s %s; %s", words.Count(float64(limit)), what, clipAdvice)
}
