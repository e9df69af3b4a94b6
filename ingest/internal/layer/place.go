package layer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"evacgis/ingest/internal/crs"
	"evacgis/internal/words"
)

// state records the coordinate system that the file gives for its features.
func (r *reader) state(system string) error {
	if system != "" && r.stated != "" && system != r.stated && !r.opt.TableOnly {
		return fmt.Errorf("it mixes the coordinate systems %.60q and %.60q; export it again in one", r.stated, system)
	}
	r.stated = cmp.Or(system, r.stated)
	return nil
}

// extents counts a layer's features by the ranges of their coordinates.
type extents struct {
	// degrees fit longitude and latitude, swapped fit only the other way
	// round, and large fit neither.
	degrees, swapped, large int
	// odd is the first feature that does not fit degrees.
	odd     *Feature
	missing []string
}

func (r *reader) measure() (e extents) {
	for i := range r.Features {
		f := &r.Features[i]
		if f.Geometry == nil {
			e.missing = append(e.missing, f.Record)
			continue
		}
		switch x, y := reach(f.Geometry); {
		case x <= 180 && y <= 90:
			e.degrees++
			continue
		case x <= 90 && y <= 180:
			e.swapped++
		default:
			e.large++
		}
		e.odd = cmp.Or(e.odd, f)
	}
	return e
}

// reach returns the largest magnitudes of a geometry's coordinates.
func reach(g orb.Geometry) (x, y float64) {
	b := g.Bound()
	return max(math.Abs(b.Min[0]), math.Abs(b.Max[0])), max(math.Abs(b.Min[1]), math.Abs(b.Max[1]))
}

// looksProjected reports whether most coordinates are too large for degrees.
func (e extents) looksProjected() bool { return e.large > e.degrees+e.swapped }

// place converts every geometry to WGS 84.
func (r *reader) place() error {
	e := r.measure()
	if len(e.missing) > 0 {
		r.warnf("no location in %s (%s)", words.Of(len(e.missing), "row"), words.List(e.missing, 5))
	}
	system, err := r.system(e)
	if err != nil {
		return err
	}
	r.CRS = system.Name
	if err := r.checkRanges(system, e); err != nil {
		return err
	}
	for i := range r.Features {
		r.convert(&r.Features[i], system)
	}
	return r.bad.Err("check the coordinates, and that they are in " + system.Name)
}

func (r *reader) convert(f *Feature, system *crs.System) {
	failed := false
	f.Geometry = project.Geometry(f.Geometry, func(p orb.Point) orb.Point {
		lon, lat, ok := system.LonLat(p[0], p[1])
		if !ok && !failed {
			failed = true
			r.bad.Addf(f.Record, "x %.10g, y %.10g is not a place on Earth", p[0], p[1])
		}
		return orb.Point{lon, lat}
	})
}

// system returns the file's own coordinate system, or else the user's, or else WGS 84.
func (r *reader) system(e extents) (*crs.System, error) {
	if r.stated != "" {
		system, err := crs.Parse(r.stated)
		if err != nil {
			return nil, r.systemAdvice(err, "")
		}
		r.warnIfOverruled(system)
		return system, nil
	}
	if r.opt.CRS == "" {
		if !r.degrees && e.degrees > 0 {
			r.warnf("it states no coordinate system, and was read as WGS 84 longitude and latitude")
		}
		return crs.WGS84, nil
	}
	system, err := r.userSystem()
	var unsupported *crs.UnsupportedError
	projected := err == nil && !system.Geographic() || errors.As(err, &unsupported) && unsupported.Projected
	if !projected || e.large > 0 && (!r.degrees || e.looksProjected()) {
		return system, err
	}
	// --crs holds for every file of a run, so it may be meant for another.
	if !r.degrees && e.degrees > 0 {
		r.warnf("its coordinates are degrees, so they were read as WGS 84 and not in the projected system of --crs")
	}
	return crs.WGS84, nil
}

// warnIfOverruled says so when --crs would have put the layer somewhere else
// than the file's own system does. It passes over a system that cannot be meant
// for this file, such as a projected one for degrees.
func (r *reader) warnIfOverruled(own *crs.System) {
	i := slices.IndexFunc(r.Features, func(f Feature) bool { return f.Geometry != nil })
	if r.opt.CRS == "" || i < 0 {
		return
	}
	read := r.Files
	given, err := r.userSystem()
	if r.Files = read; err == nil {
		p := r.Features[i].Geometry.Bound().Min
		lon, lat, _ := own.LonLat(p[0], p[1])
		otherLon, otherLat, _ := given.LonLat(p[0], p[1])
		if own.Geographic() != given.Geographic() || math.Hypot(lon-otherLon, lat-otherLat) < samePlaceDegrees {
			return
		}
	}
	r.warnf("it was read in its own coordinate system, %s, and not in that of --crs; if its label is wrong, change that with ogr2ogr -a_srs", own.Name)
}

// samePlaceDegrees is about 2 m.
const samePlaceDegrees = 2e-5

// userSystem reads --crs: a code, WKT, or the path of a .prj file.
func (r *reader) userSystem() (*crs.System, error) {
	text := r.opt.CRS
	file, err := diskSource(text)
	if err == nil {
		r.noteFile(file)
		text, err = smallText(file)
	}
	if err != nil && ext(r.opt.CRS) == ".prj" {
		return nil, fmt.Errorf("--crs %s: %w", r.opt.CRS, err)
	}
	system, err := crs.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("--crs: %w", r.systemAdvice(err, r.opt.CRS))
	}
	return system, nil
}

// systemAdvice adds the next step to a fault in a coordinate system, which is
// the file's own unless the user gave one.
func (r *reader) systemAdvice(err error, given string) error {
	options := append(slices.Clone(r.openOptions), "-t_srs", "EPSG:4326")
	var unsupported *crs.UnsupportedError
	switch known := errors.As(err, &unsupported); {
	case !known && given != "":
		return fmt.Errorf("%w; give an EPSG code or the path of a .prj file", err)
	case !known:
		return fmt.Errorf("%w; %s", err, r.conversion("convert it, with the right code for CODE", append(options, "-s_srs", "EPSG:CODE")...))
	case given != "":
		options = append(options, "-s_srs", shellWord(given, "SYSTEM"))
	}
	return fmt.Errorf("%w; %s", err, r.conversion("convert the file with", options...))
}

// swapAxes are the options that make ogr2ogr exchange x and y.
var swapAxes = []string{"-s_srs", "EPSG:4326", "-t_srs", "EPSG:4326", "-ct", `"+proj=axisswap +order=2,1"`}

// checkRanges refuses a layer whose coordinates cannot be in its system.
func (r *reader) checkRanges(system *crs.System, e extents) error {
	if !system.Geographic() {
		if e.large == 0 && e.degrees > 0 {
			return fmt.Errorf("it claims to be in %s, but its coordinates are degrees; %s",
				system.Name, r.conversion("label it rightly with", "-a_srs", "EPSG:4326"))
		}
		return nil
	}
	if e.odd == nil {
		return nil
	}
	corner := e.odd.Geometry.Bound().Min
	example := fmt.Sprintf("%s has x %.10g, y %.10g", e.odd.Record, corner[0], corner[1])
	switch swapped := e.swapped > e.degrees && !e.looksProjected(); {
	case swapped && r.paired:
		return fmt.Errorf("longitude and latitude are swapped (%s); name the longitudes with %s and the latitudes with %s",
			example, r.flag("x-field"), r.flag("y-field"))
	case swapped:
		return fmt.Errorf("longitude and latitude are swapped (%s); %s", example,
			r.conversion("swap them with", append(slices.Clone(r.openOptions), swapAxes...)...))
	case e.looksProjected() && r.stated != "":
		return fmt.Errorf("it claims to be in %s, but its coordinates are not degrees (%s); %s",
			system.Name, example, r.conversion("label it with the right code for CODE", "-a_srs", "EPSG:CODE"))
	case e.looksProjected():
		return fmt.Errorf("its coordinates are not degrees (%s) and it states no coordinate system; name the projected system with --crs, as in --crs EPSG:2249", example)
	}
	return nil
}
