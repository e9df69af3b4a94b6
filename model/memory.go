package model

// Memory estimates the peak bytes of a run on a case of this size, with the roads and
// the routes that the instance rests on. It can be asked before any route is listed.
// The weights are fitted to the benchmark's counties, and may be off by half.
func Memory(origins, candidates, arcs int) uint64 {
	const (
		base      = 50e6
		perArc    = 1200
		perOrigin = 50e3
		perPair   = 70
	)
	return uint64(base + perArc*float64(arcs) + float64(origins)*(perOrigin+perPair*float64(candidates)))
}
