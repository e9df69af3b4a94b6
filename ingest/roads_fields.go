package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"evacgis/ingest/internal/layer"
	"evacgis/ingest/internal/street"
	"evacgis/internal/words"
)

// The shorter spellings are those that a shapefile cuts to ten characters.
const (
	roadNameFields = "name fullname full_street_name street st_name streetname road_name rd_name street_nam label ref"
	classFields    = "highway mtfcc fclass road_class roadclass func_class functional_class functional f_system class majorroad"
	oneWayFields   = "oneway one_way_dir dir_travel dirofflow traffic_direction trafdir"
	limitFields    = "maxspeed speed_limit speed_limi speedlim spd_limit spd_lim posted_speed posted_spe speed"
)

// roadTable reads the columns of a road layer into rows.
type roadTable struct {
	*table
	opt           Options
	rows          []roadRow
	class, oneWay column
	// tagged says that the columns were read as OSM tags, so that only those
	// which the user names are read again.
	tagged bool
	tiger  bool
}

func (r *roadTable) tagOrField(flag, given, spellings string) column {
	if r.tagged {
		spellings = ""
	}
	return r.find(flag, given, spellings)
}

func (r *roadTable) readClasses() {
	if r.tagged && r.opt.RoadClassField == "" {
		return
	}
	r.class = r.find("road-class-field", r.opt.RoadClassField, classFields).as("class")
	scheme := ""
	if r.class.found() {
		scheme = layer.Fold(r.class.name())
	}
	var unknown []string
	for i := range r.rows {
		value := r.class.text(i)
		class, known := street.Class(value)
		switch {
		case known:
			r.tiger = r.tiger || street.IsTIGER(value)
		case scheme == "majorroad" && isSet(value):
			class = "secondary"
		case scheme == "fsystem" && street.FederalClass[value] != "":
			class = street.FederalClass[value]
		default:
			if class = street.Unclassified; value != "" && scheme != "majorroad" {
				unknown = append(unknown, value)
			}
		}
		r.rows[i].Class = class
	}
	if len(unknown) > 0 {
		r.warnf("unknown_class", "%s of an unknown %s count as local streets: %s. Give speeds and lanes, or classes such as primary and residential.",
			words.Of(len(unknown), "line"), r.class.name(), distinct(unknown, examples))
	}
}

// isSet reads a flag, which may be a word such as "viaduct".
func isSet(value string) bool {
	return !slices.Contains([]string{"", "0", "0.0", "n", "no", "f", "false"}, strings.ToLower(value))
}

func (r *roadTable) readNames() {
	name := r.tagOrField("road-name-field", r.opt.RoadNameField, roadNameFields).as("name")
	bridge, tunnel := r.tagOrField("", "", "bridge").as("bridge"), r.tagOrField("", "", "tunnel").as("tunnel")
	for i := range r.rows {
		row := &r.rows[i]
		row.Name = cmp.Or(name.text(i), row.Name)
		row.OffGrade = row.OffGrade || isSet(bridge.text(i)) || isSet(tunnel.text(i))
	}
}

func (r *roadTable) readTravel() {
	r.oneWay = r.tagOrField("oneway-field", r.opt.OnewayField, oneWayFields)
	if r.opt.OnewayField == "" && !r.tagged && !r.oneWay.found() {
		r.oneWay = r.directionColumn()
	}
	if !r.oneWay.found() {
		if !r.tagged && r.opt.OnewayField == "" {
			r.warnf("no_oneway", "no field gives one-way streets, so every road is two-way. If there is one, name it with --oneway-field.")
		}
		return
	}
	r.oneWay.as("one-way")
	codes := street.ReadOneWayCodes(r.oneWay.tally())
	if codes.Note != "" {
		r.warnf("oneway_codes", "in %s, %s.", r.oneWay.name(), codes.Note)
	}
	for i := range r.rows {
		travel, known := codes.Travel(strings.ToLower(r.oneWay.text(i)))
		if !known && r.rows[i].Class != "" {
			r.oneWay.reject(i, "yes, 1 or FT (along the line), -1 or TF (against it), or no, 0 or B (two-way); --oneway-field none ignores the field")
		}
		r.rows[i].Travel = travel
	}
}

// directionColumn returns a field called Direction, unless it holds something
// else, such as the N of "N Main St".
func (r *roadTable) directionColumn() column {
	c := r.usual("direction dir")
	count := c.tally()
	codes := street.ReadOneWayCodes(count)
	for value := range count {
		if _, known := codes.Travel(value); !known {
			r.warnf("unused_field", "%s does not hold one-way codes (it has %s) and was not used.", c.name(), distinct(c.texts(), examples))
			return r.absent()
		}
	}
	return c
}

var speedRule = numberRule{0.01, 300, "a speed up to 300", notPositive}

func (r *roadTable) readSpeeds() {
	opt := r.opt
	kmhNames, mphNames := "speed_kmh speed_kph kmh kph", "speed_mph mph"
	if opt.SpeedKmhField != "" || opt.SpeedMphField != "" {
		kmhNames, mphNames = "", ""
	}
	kmh := r.find("speed-kmh-field", opt.SpeedKmhField, kmhNames).as("speed (km/h)")
	mph := r.find("speed-mph-field", opt.SpeedMphField, mphNames).as("speed (mph)")
	r.setSpeeds(mph.numbers(speedRule), street.KmPerMile)
	r.setSpeeds(kmh.numbers(speedRule), 1)
	if r.tagged || kmh.found() || mph.found() || kmhNames == "" {
		return
	}
	if limit := r.usual(limitFields); limit.found() {
		r.readLimits(limit)
	} else {
		r.suggest("speed-mph-field or --speed-kmh-field", "speed", "spd", "mph")
	}
}

func (r *roadTable) setSpeeds(speeds []*float64, toKmh float64) {
	for i, speed := range speeds {
		if speed != nil {
			r.rows[i].Forward.SpeedKmh, r.rows[i].Backward.SpeedKmh = *speed*toKmh, *speed*toKmh
		}
	}
}

// readLimits reads speed limits whose field does not name a unit.
func (r *roadTable) readLimits(limit column) {
	speeds := r.parseLimits(limit)
	withUnits := slices.ContainsFunc(limit.texts(), func(s string) bool { return strings.ContainsAny(s, "hH") && street.Maxspeed(s) > 0 })
	unit, toKmh := "km/h", 1.0
	const guessed = "%s names no unit, and was read as %s. If that is wrong, name it with --speed-%s-field."
	switch mph, osmKey := looksLikeMph(speeds), layer.Fold(limit.name()) == "maxspeed"; {
	case withUnits:
		unit = "as written"
	case mph && osmKey:
		r.warnf("speed_unit", guessed, limit.name(), "km/h as in OpenStreetMap, though its values look like mph", "mph")
	case mph:
		unit, toKmh = "mph", street.KmPerMile
		r.warnf("speed_unit", guessed, limit.name(), "mph from its values", "kmh")
	case !osmKey && slices.ContainsFunc(speeds, func(v *float64) bool { return v != nil }):
		r.warnf("speed_unit", guessed, limit.name(), "km/h from its values", "mph")
	}
	limit.as("speed (" + unit + ")")
	r.setSpeeds(speeds, toKmh)
}

// parseLimits returns each row's limit, or nil for one that gives none.
func (r *roadTable) parseLimits(limit column) []*float64 {
	speeds := make([]*float64, len(r.rows))
	numbers, err := r.Numbers(limit.index)
	var odd []string
	for i := range speeds {
		text := limit.text(i)
		if err == nil && !numbers[i].Bad { // so that 37,5 is not taken for a list
			if numbers[i].Value <= 0 {
				continue
			}
			text = strconv.FormatFloat(numbers[i].Value, 'f', -1, 64)
		}
		if v := street.Maxspeed(text); v > 0 {
			speeds[i] = &v
		} else if text != "" {
			odd = append(odd, text)
		}
	}
	r.loader.warnOddSpeeds(odd)
	return speeds
}

// looksLikeMph reports whether limits stay below 90 and often end in 5.
func looksLikeMph(speeds []*float64) bool {
	fives, top, stated := 0, 0.0, 0
	for _, v := range speeds {
		if v == nil {
			continue
		}
		if top, stated = max(top, *v), stated+1; math.Mod(*v, 10) == 5 {
			fives++
		}
	}
	return stated > 0 && top < 90 && 5*fives >= stated
}

func (r *roadTable) readSizes() {
	opt := r.opt
	length, toKm := r.lengthColumn()
	lengths := length.numbers(numberRule{0, 1e9, "a length, 0 or more", nil})
	capacities := r.find("road-capacity-field", opt.RoadCapacityField, "capacity capacity_vph capacity_v cap_vph").as("capacity").
		numbers(numberRule{0.001, 1e12, "vehicles per hour", notPositive})
	lanes := r.tagOrField("lanes-field", opt.LanesField, "lanes num_lanes no_lanes lane_count through_lanes through_la thru_lanes total_lanes").as("lanes").
		numbers(numberRule{0.5, street.MaxLanes, "a count of lanes", notPositive})
	background := r.find("background-field", opt.BackgroundField, "background_vph background").as("background").
		numbers(numberRule{0, 1e12, "vehicles per hour, 0 or more", censusCode})
	for i := range r.rows {
		row := &r.rows[i]
		row.lengthKm, row.CapacityVPH, row.BackgroundVPH = orZero(lengths[i])*toKm, orZero(capacities[i]), background[i]
		row.Lanes = cmp.Or(orZero(lanes[i]), row.Lanes)
		// TIGER draws each carriageway of a motorway, and does not say which way it runs.
		if r.tiger && row.Class == "motorway" && !r.oneWay.found() && row.Lanes == 0 {
			row.Carriageway = true
		}
	}
	if slices.ContainsFunc(background, func(v *float64) bool { return v != nil && *v > 0 && *v < 1 }) &&
		!slices.ContainsFunc(background, func(v *float64) bool { return orZero(v) > 1 }) {
		r.failf("the background field looks like a share of capacity, but must be vehicles per hour; multiply it by the capacity, or use --background-field none")
	}
}

// lengthColumn finds a length whose unit is known. A bare "length" is passed
// over, since it is in the unit of some coordinate system, or out of date.
func (r *roadTable) lengthColumn() (c column, toKm float64) {
	unit := cmp.Or(r.opt.LengthUnit, "km")
	if c = r.find("length-field", r.opt.LengthField, ""); r.opt.LengthField == "" {
		for _, unit = range []string{"km", "m", "mi", "ft"} {
			if c = r.usual("length_" + unit); c.found() {
				break
			}
		}
	}
	return c.as("length (" + unit + ")"), unitKm[unit]
}
