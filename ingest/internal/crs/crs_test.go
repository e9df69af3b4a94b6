package crs

import (
	"errors"
	"math"
	"strings"
	"testing"
)

const (
	nad83    = `GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	nad27    = `GEOGCS["GCS_North_American_1927",DATUM["D_North_American_1927",SPHEROID["Clarke_1866",6378206.4,294.9786982]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	utm17    = `PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["Central_Meridian",-81],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1]`
	vertical = `VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],UNIT["Foot_US",0.3048006096012192]]`
)

func projected(base, rest string) string { return `PROJCS["Grid",` + base + "," + rest + "]" }

func TestSpellingsOfOneSystemAgree(t *testing.T) {
	wkt := projected(nad83, utm17)
	for _, text := range []string{
		"EPSG:26917", "epsg:26917", "EPSG 26917", " 26917\n", "urn:ogc:def:crs:EPSG::26917", "urn:ogc:def:crs:EPSG:6.6:26917",
		"http://www.opengis.net/def/crs/EPSG/0/26917", "EPSG:26917+5703",
		wkt, wkt + "," + vertical, `COMPD_CS["Both",` + wkt + "," + vertical + "]", strings.ReplaceAll(wkt, ",", ",\r\n  "),
	} {
		s, err := Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		// The meridian arc of GRS 80 to 45 degrees is 4,984,944.378 m.
		if lon, lat, ok := s.LonLat(500000, 0.9996*4984944.378); !ok || math.Abs(lon+81)+math.Abs(lat-45) > 1e-8 {
			t.Errorf("%s: got %v, %v, %v", text, lon, lat, ok)
		}
		if _, _, ok := s.LonLat(5e7, 5e7); ok {
			t.Errorf("%s: placed a point that is off the Earth", text)
		}
	}
}

func TestGeographicSystems(t *testing.T) {
	for _, text := range []string{"urn:ogc:def:crs:OGC:1.3:CRS84", "CRS:84", "WGS 84", "EPSG:4326", "EPSG:4269", "EPSG:6318", "EPSG:4979", "EPSG:4258", nad83} {
		if s, err := Parse(text); err != nil || !s.Geographic() {
			t.Errorf("%s: got %v, %v", text, s, err)
		}
	}
}

func TestUnsupportedSystemsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"EPSG:4267":                           "NAD27",
		"EPSG:26786":                          "NAD27 / Massachusetts Mainland",
		"EPSG:27700":                          "British National Grid",
		"EPSG:2100":                           "Greek Grid", // on GRS 80, but shifted 300 m
		"EPSG:99999":                          "EPSG:99999",
		nad27:                                 "North_American_1927",
		projected(nad27, utm17):               "North_American_1927",
		`LOCAL_CS["Site grid",UNIT["m",1.0]]`: "Site grid",
		projected(nad83, `PROJECTION["Polyconic"],UNIT["Meter",1]`): "Polyconic",
		projected(nad83, utm17+`,PARAMETER["Height",300]`):          "Height",
		projected(nad83, utm17+`,AXIS["Y",WEST]`):                   "west",
	} {
		var unsupported *UnsupportedError
		if _, err := Parse(text); !errors.As(err, &unsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a refusal that names %s", text, err, want)
		}
	}
}

func TestMalformedSystems(t *testing.T) {
	for _, text := range []string{
		"", "state plane", "]", nad83[:60], nad83 + "]", strings.Repeat("A[", 100) + strings.Repeat("]", 100),
		projected(nad83, `PROJECTION["Albers"],UNIT["Meter",1]`), projected(nad83, `PROJECTION["Mercator"]`),
	} {
		if s, err := Parse(text); err == nil {
			t.Errorf("%.60s: got %v", text, s)
		}
	}
}

func TestEveryNAD83GridIsSupported(t *testing.T) {
	count := 0
	for line := range strings.Lines(systemTable) {
		code, name, _ := strings.Cut(line, "\t")
		stereographic := strings.Contains(name, "Stereo") || strings.Contains(name, "Prince Edward")
		if !strings.HasPrefix(name, "NAD83") || stereographic {
			continue
		}
		count++
		if _, err := fromCode(code); err != nil {
			t.Error(err)
		}
	}
	if count < 1800 {
		t.Errorf("the table has only %d NAD83 systems", count)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(projected(nad83, utm17), 5e5, 4e6)
	f.Add(projected(nad83, `PROJECTION["Albers"],PARAMETER["Standard_Parallel_1",30],UNIT["Meter",1]`), 0.0, 0.0)
	f.Add("EPSG:26931", 8e5, 7e5)
	f.Fuzz(func(t *testing.T, text string, x, y float64) {
		if s, err := Parse(text); err == nil {
			if lon, lat, ok := s.LonLat(x, y); ok && !(math.Abs(lon) <= 180 && math.Abs(lat) <= 90) {
				t.Errorf("placed a point at %v, %v", lon, lat)
			}
		}
	})
}
