package layer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

const fileGeodatabase = "an Esri file geodatabase"

// foreignFormats names, by extension, the formats that ogr2ogr can convert.
var foreignFormats = map[string]string{
	".gdb": fileGeodatabase, ".gdbtable": fileGeodatabase, ".mdb": "an Access database", ".accdb": "an Access database",
	".kml": "KML", ".kmz": "KMZ", ".gml": "GML", ".gpx": "GPX", ".fgb": "FlatGeobuf", ".parquet": "Parquet",
	".geoparquet": "Parquet", ".dxf": "an AutoCAD drawing", ".dwg": "an AutoCAD drawing", ".mif": "a MapInfo file",
	".e00": "an ArcInfo export", ".ods": "an OpenDocument spreadsheet", ".topojson": "TopoJSON",
}

// foreignStarts names formats by how they start.
var foreignStarts = []struct{ start, name string }{
	{"\xd0\xcf\x11\xe0", "an xls or password-protected workbook"}, {"!table", "a MapInfo file"},
}

// noData says what to do about files that hold no features, by extension.
var noData = map[string]string{
	".qgz": projectAdvice, ".qgs": projectAdvice, ".qlr": projectAdvice, ".aprx": projectAdvice,
	".mxd": projectAdvice, ".lyr": projectAdvice, ".lyrx": projectAdvice,
	".tif": rasterAdvice, ".tiff": rasterAdvice, ".img": rasterAdvice, ".asc": rasterAdvice,
	".7z": archiveAdvice, ".rar": archiveAdvice, ".tar": archiveAdvice, ".tgz": archiveAdvice, ".bz2": archiveAdvice,
	".osm": osmAdvice, ".pbf": osmAdvice, ".pdf": "it is a PDF; ask for the data behind it",
	".xlsb": "it is a binary workbook; save it as .xlsx or CSV",
	".shx":  partAdvice, ".prj": partAdvice, ".cpg": partAdvice,
}

const (
	projectAdvice = "it is a project or layer file, which only points to data; name the data file, or export the layer as a GeoPackage"
	rasterAdvice  = "it is a raster; turn it into polygons or points first (in QGIS, Polygonize)"
	archiveAdvice = "only zip and gzip archives are read; unpack it and name the file inside"
	osmAdvice     = "OpenStreetMap files are read for --roads only; export the features as GeoJSON"
	partAdvice    = "it is one part of a shapefile, and the .shp is not beside it; keep all the parts together"
)

// refuse returns an error for a file that is known not to be readable.
func (r *reader) refuse(name, magic, text string) error {
	if format, ok := foreignFormats[ext(name)]; ok {
		return r.unsupported(format)
	}
	if advice, ok := noData[ext(name)]; ok {
		return errors.New(advice)
	}
	for _, format := range foreignStarts {
		if strings.HasPrefix(magic, format.start) {
			return r.unsupported(format.name)
		}
	}
	switch markup := strings.ToLower(text); {
	case !markupStart.MatchString(markup):
		return nil
	case strings.Contains(markup, "<html"), strings.Contains(markup, "<!doctype html"):
		return errors.New("it is a web page, not data; download the file itself")
	case strings.Contains(markup, "<osm"):
		return errors.New(osmAdvice)
	case strings.Contains(markup, "<kml"):
		return r.unsupported("KML")
	}
	return r.unsupported("XML")
}

var markupStart = regexp.MustCompile(`^<(\?xml|!|html|osm|kml|gpx)`)

func (r *reader) unsupported(format string) error {
	return fmt.Errorf("it is %s, which is not read directly; %s", format, r.conversion("convert it with"))
}

// conversion words the ogr2ogr command that makes a GeoPackage of the input.
func (r *reader) conversion(lead string, options ...string) string {
	command := append([]string{"ogr2ogr"}, options...)
	output := cmp.Or(r.opt.Role, "layer") + "-converted.gpkg"
	return lead + ": " + strings.Join(append(command, output, shellWord(r.ogrPath, "INPUT")), " ")
}

// shellWord quotes text so that it means the same to the shells of Unix and
// Windows, or returns the placeholder where no quoting can.
func shellWord(text, placeholder string) string {
	if strings.ContainsAny(text, "\"$`%!\r\n“”„") || strings.HasPrefix(text, "-") || strings.HasSuffix(text, `\`) {
		return placeholder
	}
	return `"` + text + `"`
}
