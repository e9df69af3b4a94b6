package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"
)

const (
	mildFlags  = "--trailers 10 --coverage 0.95 --supply-radius-km 8"
	heavyFlags = "--trailers 20 --coverage 1.05 --supply-radius-km 10 --window-hours 1"
	// shortestFlags sends everyone to the nearest open shelter by the shortest route.
	shortestFlags = "--detour 0 --max-routes 1"
	// pMedianFlags reduces the model to the p-median problem.
	pMedianFlags = "--trailers 0 --budget 0 --bpr-alpha 0 " + shortestFlags
	// pMedianGap is less than one unit of any pmed optimum, and costs are whole,
	// so that a run within it has proven the optimum.
	pMedianGap = 1e-4

	countyArcs = 400_000
)

// files returns a job on a folder's files, to 1% within a minute. Shelters may be empty.
func files(dir, roads, population, shelters string) job {
	args := []string{"--roads", filepath.Join(dir, roads), "--population", filepath.Join(dir, population)}
	if shelters != "" {
		args = append(args, "--shelters", filepath.Join(dir, shelters))
	}
	return job{args: args, gap: 0.01, limit: time.Minute}
}

func (j job) until(gap float64, limit time.Duration) job {
	j.gap, j.limit = gap, limit
	return j
}

func (b *bench) columbusFiles() job {
	return files(filepath.Join(b.data, "columbus-oh"), "roads.osm.pbf", "population_bg_covered.csv", "shelters_nss.csv")
}

func (b *bench) columbus(name, flags string) job {
	return b.columbusFiles().with(name, "--open 20 --budget 24 --shelter-rate 0.15 --background 0 "+flags)
}

func (b *bench) mild() job {
	return b.columbus("Columbus, mild", mildFlags)
}

func (b *bench) heavy() job {
	return b.columbus("Columbus, heavy", heavyFlags).until(0.05, 5*time.Minute)
}

// places returns the real cases that run with default settings.
func (b *bench) places() []job {
	in := func(dir string) string { return filepath.Join(b.data, dir) }
	return []job{
		files(in("yuba-county-ca"), "roads.osm.pbf", "population_bg_county.csv", "").with("Yuba, 5 open", "--open 5"),
		files(in("baltimore-md"), "roads.osm.pbf", "population_bg_covered.csv", "").with("Baltimore, 5 open", "--open 5"),
		files(in("cambridge-ma"), "cambridge_centerlines.geojson", "cambridge_population_bg.csv", "cambridge_shelters.geojson").
			with("Cambridge, 5 open", "--open 5"),
		files(in("jefferson-county-tx"), "tl_2025_48245_roads.shp", "population_bg_county.csv", "shelters_nss.csv").
			with("Jefferson, 10 open", "--open 10"),
	}
}

// county generates a county with 2,000 origins and 300 candidates to each 400,000
// arcs. The generator has a process of its own, because a child's peak memory
// starts from its parent's.
func (b *bench) county(ctx context.Context, arcs int) (job, error) {
	dir := filepath.Join(b.dir, fmt.Sprint("county-", arcs))
	scaled := func(n int) int { return n * arcs / countyArcs }
	j := files(dir, "roads.osm.pbf", "population.csv", "shelters.csv").
		with(countyName(arcs), fmt.Sprint("--open ", scaled(40))).until(0.03, 10*time.Minute)
	return j, tool(ctx, "go", "run", "./bench/county", "-out", dir,
		"-arcs", fmt.Sprint(arcs), "-origins", fmt.Sprint(scaled(2000)), "-shelters", fmt.Sprint(scaled(300)))
}

func countyName(arcs int) string {
	return fmt.Sprintf("Generated county, %d arcs", arcs)
}

// inputs writes the generated cases, for profiling by hand.
func (b *bench) inputs(ctx context.Context) error {
	county, err := b.county(ctx, countyArcs)
	if err != nil {
		return err
	}
	jobs := []job{county}
	for _, name := range pmedNames {
		p, err := b.pmed(name)
		if err != nil {
			return err
		}
		jobs = append(jobs, p.job)
	}
	header("Case", "Command")
	for _, j := range jobs {
		row(j.name, fmt.Sprintf("`evacgis plan %s --gap %v --out DIR`", strings.Join(j.args, " "), j.gap))
	}
	return nil
}
