// Package layer reads every supported vector and table format into one shape:
// rows of text values, with geometry in WGS 84.
package layer

import "github.com/paulmach/orb"

// Options says how to read a file where the file itself does not.
type Options struct {
	// Role is the flag that named the file, such as "population". Messages use
	// it to name the flag that mends a fault.
	Role string
	// Layer picks a GeoPackage table, a workbook's sheet or a shapefile in a zip.
	Layer string
	// CRS applies to a file that states none, such as "EPSG:2249".
	CRS string
	// Encoding applies to text that is not Unicode and declares no code page.
	Encoding string
	// Decimal is "." or "," to settle a table whose decimal mark is ambiguous.
	Decimal string
	// XField, YField and WKTField name a table's geometry columns.
	XField, YField, WKTField string
	// TableOnly reads the attributes and asks for no geometry.
	TableOnly bool
}

// Layer is one table of features.
type Layer struct {
	// File is the path as the user gave it.
	File string
	// Format and CRS describe the source in words.
	Format, CRS string
	// Files lists every file that was read, such as a shapefile's parts.
	Files    []string
	Fields   []string
	Features []Feature
	// Warnings holds one sentence for each kind of thing assumed or skipped.
	Warnings []string

	// decimal is the decimal mark that the user stated, or 0.
	decimal byte
	// separator is a text table's separator, or 0 for other formats.
	separator rune
}

// Feature is one row.
type Feature struct {
	// Record locates the row for the user, such as "line 12" or "feature 3".
	Record string
	// ID is a GeoJSON feature's own id member, if it has one.
	ID string
	// Geometry is nil for a row with none. Z and M are dropped.
	Geometry orb.Geometry
	// Values is parallel to Layer.Fields: trimmed text, empty for null.
	Values []string

	// native lists the columns in which the file stores a fraction as a number,
	// so that its point is a decimal mark whatever the text around it uses.
	native []int
}
