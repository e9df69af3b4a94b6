package ingest

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"evacgis/ingest/graph"
)

func withPeople(t *testing.T, csv string) Options {
	opt := onOneRoad(t)
	opt.Population.Path = write(t, "people.csv", csv)
	return opt
}

func TestOriginIDs(t *testing.T) {
	for csv, want := range map[string]string{
		"id,population,lat,lon\n007,1,45,10\n,2,45,10\n":                                                                "007 row-2",
		"GEO_ID,pop,lat,lon\n1500000US060010001001,1,45,10\n1400000US06001000100,2,45,10":                               "060010001001 06001000100",
		"STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n6,1,40100,1,5,45,10\n06,001,040100,2,5,45,10": "060010401001 060010401002",
		"state,county,tract,pop,lat,lon\n9.9E+01,1,100,5,45,10\n?,1,200,5,45,10\n":                                      "99001000100 row-2",
		"objectid,population,lat,lon\n8,1,45,10\n9,2,45,10\n":                                                           "8 9",
		"objectid,population,lat,lon\n8,1,45,10\n8,2,45,10\n":                                                           "1 2",
	} {
		s := load(t, withPeople(t, csv))
		equal(t, csv, s.Origins[0].ID+" "+s.Origins[1].ID, want)
		equal(t, "checksum", s.Inputs[0], graph.Input{Role: "population", Name: "people.csv", SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(csv)))})
	}
	opt := withPeople(t, "id,population,lat,lon\na,1,45,10\na,2,45,10\n")
	refused(t, opt, "line 3", "repeats line 2")
	opt.PopulationIDField = "none"
	equal(t, "numbered", load(t, opt).Origins[1].ID, "2")
}

func TestPopulationValues(t *testing.T) {
	s := load(t, withPeople(t, "population,shelter_rate,deviation,moe,lat,lon\n100,15%,0.2,50,45,10\n100,,,50,45,10\n10,,,50,45,10\n,,,,45,12\n"))
	o := s.Origins
	equal(t, "shares", [4]float64{*o[0].ShelterRate, *o[0].Deviation, *o[1].Deviation, *o[2].Deviation}, [4]float64{0.15, 0.2, 0.5, 1})
	equal(t, "absent shares", o[1].ShelterRate == nil && o[3].Deviation == nil, true)
	warned(t, s, "blank_population", "line 5")
	refused(t, withPeople(t, "population,shelter_rate,lat,lon\n-5,0.1,45,10\nmany,15,45,10\n"), `"-5"`, `"many"`, `"15"`)
	refused(t, withPeople(t, "id,population,lat,lon\na,5,45,10\nb,,45,10\nc,n/a,45,10\nd,-666666666,45,10\n"), "3 faults", `"b"`, "line 4", "0 where nobody lives")
	refused(t, withPeople(t, "heads,lat,lon\n5,45,10\n"), "--population-field", "heads")
}

func TestJoin(t *testing.T) {
	opt := onOneRoad(t)
	opt.Population = geojson(t,
		box(`"id":1,"GEOID20":"060010001001"`, 0, 0, 100, 100), box(`"id":2,"GEOID20":"060010001002"`, 200, 0, 300, 100),
		box(`"id":3,"GEOID20":"060010001002"`, 300, 0, 400, 100), box(`"id":4,"GEOID20":"060010001003"`, 500, 0, 600, 100))
	table := func(csv string) Options {
		opt.PopulationTable.Path = write(t, "table.csv", csv)
		return opt
	}
	s := load(t, table("id,geoid,B01003_001E,B01003_001M\n1,60010001002,200,50\n2,1500000US060010001001,100,10\n3,60019999991,7,1\n"))
	var got string
	for _, o := range s.Origins {
		got += fmt.Sprintf("%s %g %.0f %s;", o.ID, o.Population, o.SnapM, o.Excluded)
	}
	equal(t, "origins", got, "060010001002 200 50 ;060010001001 100 50 ;60019999991 7 0 no_geometry;060010001003 0 50 ;")
	equal(t, "deviation", *s.Origins[0].Deviation, 0.25)
	near(t, "trip from the two parts' centre", trip(s, 0, 0), 0.7, 1e-3)
	warned(t, s, "unmatched_rows", "7 people")
	warned(t, s, "unmatched_shapes", "060010001003")

	refused(t, table("geoid,population\n06001000100,5\n"), "same place, census year and level")
	refused(t, table("geoid,population\n6.001E+10,5\n"), "spreadsheet")
	refused(t, table("geoid,population\n060010001001,5\n60010001001,5\n"), "repeats")
}

func TestPopulationFilter(t *testing.T) {
	opt := onRoads(t, line("", 0, 0, 1000, 0), line("", 78e3, 0, 79e3, 0))
	opt.Population.Path = write(t, "state.csv", "geoid,county,population,lat,lon\n1,015,10,45,10\n2,15.0,20,45,10\n3,150,40,45,11\n4,150,,45,10\n")
	check := func(filter string) {
		t.Helper()
		opt.PopulationFilter = filter
		s := load(t, opt)
		equal(t, "people under "+filter, [2]float64{people(s, ""), people(s, graph.FilteredOut)}, [2]float64{30, 40})
		equal(t, "roads under "+filter, len(s.Roads), 1)
	}
	check("county=15")
	check("county!=150")
	opt.PopulationFilter = "county=7"
	refused(t, opt, "--population-filter", `"150"`)

	opt.PopulationTable.Path = write(t, "table.csv", "geoid,county,population\n1,15,10\n2,15,20\n3,150,40\n")
	opt.Population = geojson(t, point(`"geoid":1,"side":"W"`, 0, 0), point(`"geoid":2,"side":"W"`, 0, 0),
		point(`"geoid":3,"side":"E"`, 78e3, 0), point(`"geoid":4,"side":"E"`, 78e3, 0))
	check("county=015")
	check("side=w")
}

func TestShelterFields(t *testing.T) {
	opt := onOneRoad(t)
	opt.Shelters.Path = write(t, "nss.csv", "shelter_id,shelter_na,evacuation,status,lat,lon\n"+
		"\"A,1\",Gym,250,open,45,10\n2,Hall,0,open,45,10\n3,Barn,9,shut,45,10\n4,Church,-1,open,45,10\n5,Club,,open,45,10\n")
	opt.SheltersFilter = "status=open"
	opt.TrailerSites = geojson(t, point(`"id":"yard"`, 500, 0))
	s := load(t, opt)
	var got string
	for _, site := range s.Shelters {
		got += fmt.Sprintf("%s %s %g,", site.ID, site.Name, site.Capacity)
	}
	equal(t, "shelters", got, "A;1 Gym 250,2 Hall 0,4 Church 0,5 Club 0,")
	equal(t, "trailer site", s.TrailerSites[0].ID, "yard")
	warned(t, s, "comma_in_id", "A;1")
	opt.SheltersFilter, opt.Shelters = "", geojson(t, point(`"name":"North Gym","capacity":"lots"`, 0, 0))
	refused(t, opt, `"North Gym"`, `"lots"`)
}
