package ingest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"evacgis/ingest/internal/geo"
	"evacgis/ingest/internal/street"
	"evacgis/internal/fault"
	"evacgis/internal/words"
)

// roadRow is one row of a road layer. Its class is empty if it is not drivable.
type roadRow struct {
	street.Facts
	lengthKm float64
}

func (l *loader) readLines() error {
	t, err := l.open("roads", l.opt.Roads, false)
	if err != nil {
		return err
	}
	r := roadTable{table: t, opt: l.opt, rows: make([]roadRow, len(t.Features))}
	l.study.FromOSM = hasOSMID(t) && t.usual("highway fclass").found() || hasOSMTags(t)
	r.tagged = l.study.FromOSM && t.usual("highway").found()
	if r.tagged {
		r.readTags()
	}
	r.readClasses()
	r.readNames()
	r.readTravel()
	r.readSpeeds()
	r.readSizes()
	if t.err == nil && t.bad.Len() == 0 {
		t.err = l.addLines(r)
	}
	if err := t.close(); err != nil {
		return err
	}
	return l.repair(r.tiger)
}

// hasOSMID tells Overpass's "@id" from the "id" that any layer may have.
func hasOSMID(t *table) bool {
	return t.usual("osm_id full_id").found() || slices.Contains(t.Fields, "@id")
}

var osmWayID = regexp.MustCompile(`^(way/|w)\d+$`)

// hasOSMTags spots an export with no id field, as osmium makes, by a key or a
// feature id that only OSM has, beside OSM's classes.
func hasOSMTags(t *table) bool {
	marked := slices.ContainsFunc(t.Fields, func(f string) bool { return f == "junction" || f == "other_tags" || strings.Contains(f, ":") }) ||
		slices.ContainsFunc(t.ownKey().values, osmWayID.MatchString)
	if !marked || !slices.Contains(t.Fields, "highway") {
		return false
	}
	class, drivable, foreign := t.usual("highway"), 0, 0
	for row := range t.Features {
		value := class.text(row)
		if _, ok := street.FromTags(osm.Tags{{Key: "highway", Value: value}}); ok {
			drivable++
		} else if value != strings.ToLower(value) {
			foreign++
		}
	}
	return drivable > foreign
}

func (l *loader) addLines(r roadTable) error {
	var notRoads []string
	lines, clipped, shapeless := 0, 0, 0
	for i, f := range r.Features {
		row, parts := r.rows[i], geo.Split(f.Geometry).Lines
		switch {
		case f.Geometry == nil:
			continue
		case len(parts) == 0:
			shapeless++
			continue
		}
		lines++
		bound := f.Geometry.Bound()
		l.extent = geo.Grow(l.extent, bound)
		if row.Class == "" || row.Travel == street.Neither {
			notRoads = append(notRoads, r.whyNot(i))
			continue
		}
		if !bound.Intersects(l.clip) {
			clipped++
			continue
		}
		vertices := make([][]int32, len(parts))
		for k, part := range parts {
			for _, p := range part {
				vertices[k] = append(vertices[k], l.net.VertexAt(p))
			}
		}
		kind := row.Kind()
		kind.Distinct = !r.tiger && (row.lengthKm > 0 || row.CapacityVPH > 0)
		if l.net.Add(kind, row.lengthKm, vertices...); l.net.Segments() > maxRoadPoints {
			return fault.Inputf("%s: more than %s road points, the limit; cut the file down to the county", r.File, words.Count(maxRoadPoints))
		}
		if err := l.ctx.Err(); err != nil {
			return err
		}
	}
	if lines == 0 {
		return fault.Inputf("%s has no lines; --roads needs street centrelines", r.File)
	}
	if shapeless > 0 {
		r.warnf("not_lines", "skipped %s whose geometry is not a line.", words.Of(shapeless, "row"))
	}
	if len(notRoads) > 0 {
		r.warnf("not_drivable", "left out %s that the public cannot drive along: %s.", words.Of(len(notRoads), "line"), distinct(notRoads, 8))
	}
	l.warnClipped(clipped)
	return nil
}

// whyNot returns the value for which a row is not drivable.
func (r *roadTable) whyNot(row int) string {
	if r.rows[row].Class != "" {
		return r.oneWay.text(row)
	}
	if class, _ := street.Class(r.class.text(row)); class != "" {
		return r.class.text(row) + ", restricted"
	}
	return r.class.text(row)
}

// otherTag matches one pair in the other_tags column of GDAL's OSM driver.
var otherTag = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"`)

// readTags reads a layer whose columns are OSM tags, as QuickOSM and GDAL make.
func (r *roadTable) readTags() {
	r.audit.Fields = slices.Clone(osmFieldUse)
	r.class = r.usual("highway")
	other := r.usual("other_tags")
	// A shapefile or a plugin may have changed a key's case, colon or length.
	restore := strings.NewReplacer("lanes_", "lanes:", "maxspeed_", "maxspeed:", "oneway_", "oneway:",
		"motor_vehicle", "motor_vehicle", "motor_vehi", "motor_vehicle")
	keys := make([]string, len(r.Fields))
	for i, field := range r.Fields {
		keys[i] = restore.Replace(strings.ToLower(field))
	}
	var tags osm.Tags
	var odd, cut []string
	for row, f := range r.Features {
		tags = tags[:0]
		for i, value := range f.Values {
			if value != "" {
				tags = append(tags, osm.Tag{Key: keys[i], Value: tagValue(keys[i], value)})
			}
		}
		for _, m := range otherTag.FindAllStringSubmatch(other.text(row), -1) {
			tags = append(tags, osm.Tag{Key: m[1], Value: m[2]})
		}
		if facts, ok := street.FromTags(tags); ok {
			if text := other.text(row); text != "" && !strings.HasSuffix(text, `"`) {
				cut = append(cut, f.Record)
			}
			if r.rows[row].Facts = facts; facts.OddSpeed != "" {
				odd = append(odd, facts.OddSpeed)
			}
		}
	}
	r.loader.warnOddSpeeds(odd)
	if len(cut) > 0 {
		r.warnf("cut_tags", "other_tags is cut short, as in a shapefile, so one-way and other tags may be lost on %s: %s. Use the OSM file or a GeoPackage.",
			words.Of(len(cut), "road"), words.List(cut, examples))
	}
}

var listItem = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)

// tagValue restores a tag that passed through a data frame, as in OSMnx, which
// writes True for yes and a list where it has merged ways.
func tagValue(key, value string) string {
	named := key == "name" || key == "ref"
	if !named {
		value = strings.ToLower(value)
	}
	var items []string
	if strings.HasPrefix(value, "[") {
		for _, m := range listItem.FindAllStringSubmatch(value, -1) {
			items = append(items, m[1]+m[2])
		}
	}
	switch {
	case len(items) == 0:
		return value
	case named || key == "highway":
		return items[0]
	}
	return strings.Join(items, ";")
}
