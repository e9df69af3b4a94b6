package street

import (
	"regexp"
	"strings"

	"evacgis/ingest/internal/layer"
)

// classWords gives the class for each folded code or word in a class column.
var classWords = func() map[string]string {
	words := map[string]string{}
	for class := range classes {
		words[layer.Fold(class)] = class
	}
	for class, list := range map[string]string{
		"motorway":      "s1100 interstate freeway freeways tollway turnpike otherfreewaysandexpressways otherfreewayorexpressway",
		"trunk":         "expressway",
		"primary":       "s1200 highway ushighway statehighway principalarterial otherprincipalarterial principalarterialother majorarterial",
		"secondary":     "arterial minorarterial major majorroad",
		"tertiary":      "s1640 collector majorcollector minorcollector frontage frontageroad servicedrive",
		"residential":   "s1400 local localroad localstreet street minor",
		"motorway_link": "s1630 ramp",
		"": "service track path footway cycleway bridleway steps pedestrian corridor construction proposed planned abandoned " +
			"busway busguideway raceway platform elevator ferry rail railroad trail walkway sidewalk bikepath alley driveway " +
			"vehiculartrail walkwaypedestriantrail pedestriantrail stairway bikepathortrail bridlepath " +
			"private privateroad parking parkinglot paper paperstreet unbuilt trackgrade1 trackgrade2 trackgrade3 trackgrade4 trackgrade5",
	} {
		for word := range set(list) {
			words[word] = class
		}
	}
	return words
}()

var mtfcc = regexp.MustCompile(`^[a-z]\d{4}$`)

// IsTIGER reports whether value is one of the Census Bureau's feature codes.
func IsTIGER(value string) bool { return mtfcc.MatchString(strings.ToLower(value)) }

// Class reads an OSM value, a TIGER code or a functional class in words. The
// class is empty for a line that is not a public road.
func Class(value string) (class string, known bool) {
	class, known = classWords[layer.Fold(value)]
	return class, known || IsTIGER(value)
}

// FederalClass gives the class for each of the US functional systems, 1 to 7.
var FederalClass = map[string]string{
	"1": "motorway", "2": "motorway", "3": "primary", "4": "secondary", "5": "tertiary", "6": "tertiary", "7": "residential",
}

var travelCodes = func() map[string]Travel {
	codes := map[string]Travel{"": Both, "two way": Both, "one way": Along, "both ways": Both}
	for travel, list := range map[Travel]string{
		Both:    "0 0.0 b both bidirectional two-way twoway 2way 2-way n no f false alternating none null n/a na",
		Along:   "1 1.0 +1 ft from-to fromto with forward y yes t true one-way oneway 1way",
		Against: "-1 -1.0 tf to-from tofrom against reverse backward",
		Neither: "closed reversible",
	} {
		for word := range set(list) {
			codes[word] = travel
		}
	}
	return codes
}()

// OneWayCodes is the meaning of the values in one column.
type OneWayCodes struct {
	special map[string]Travel
	// Note says how the ambiguous values were read, if there were any.
	Note string
}

// ReadOneWayCodes settles F, T and N, which mean one thing beside B, FT or TF
// and another beside Y or each other. count is keyed by lower-case value.
func ReadOneWayCodes(count map[string]int) OneWayCodes {
	codes := OneWayCodes{special: map[string]Travel{}}
	compass := count["b"]+count["ft"]+count["tf"] > 0
	if compass {
		codes.special["f"], codes.special["t"] = Along, Against
	} else if count["t"] > 0 {
		codes.Note = "T was read as one-way along the line and F as two-way"
	}
	switch twoWay := count[""] + count["b"]; {
	case !compass || count["n"] == 0:
	case count["n"] < twoWay:
		codes.special["n"] = Neither
		codes.Note = "N was read as closed to traffic, as ArcGIS does"
	default:
		codes.Note = "N was read as two-way, since it is the commonest code"
	}
	return codes
}

// Travel returns the meaning of a lower-case value.
func (c OneWayCodes) Travel(value string) (travel Travel, known bool) {
	if travel, known = c.special[value]; !known {
		travel, known = travelCodes[value]
	}
	return travel, known
}
