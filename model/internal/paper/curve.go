package paper

import (
	"math"

	"evacgis/model/problem"
)

const (
	// steepestFactor ends the breakpoints where a trip would take this many times
	// its free-flow time, so that slopes stay within the solver's range.
	steepestFactor = 1e5
	// tangentsPerChord makes the tangents' error about a tenth of the chords'.
	tangentsPerChord = 3
)

// curve is a convex piecewise-linear cost, zero at zero, of a road's
// flow-to-capacity ratio. Its last segment has no end.
type curve []segment

type segment struct {
	width, slope float64
}

func (c curve) at(ratio float64) float64 {
	cost := 0.0
	for _, seg := range c {
		step := min(ratio, seg.width)
		cost, ratio = cost+step*seg.slope, ratio-step
	}
	return cost
}

// over returns the largest quotient of c and a lower curve up to the peak. A
// convex function over a linear one is largest at an end of the latter's segment.
func (c curve) over(lower curve, peak float64) float64 {
	largest, end := 1.0, 0.0
	for _, seg := range lower {
		if end = min(end+seg.width, peak); end > 0 {
			largest = max(largest, c.at(end)/lower.at(end))
		}
	}
	return largest
}

// straight reports whether cost is linear in load, so that the chords are exact.
func (s *setting) straight() bool {
	return s.Alpha == 0 || s.Beta == 0 || len(s.roads) == 0
}

// addCurves gives all roads one set of breakpoints, up to the largest ratio that
// any can reach. Each road keeps the segments that it can reach itself.
func (s *setting) addCurves() {
	peaks, largest := make([]float64, len(s.roads)), 0.0
	for a, r := range s.roads {
		users := problem.Instance{Budget: s.Budget}
		for _, b := range r.stream {
			users.Origins = append(users.Origins, s.Origins[b.origin])
		}
		peaks[a] = users.PeakEvacuees() / r.Capacity
		largest = max(largest, peaks[a])
	}
	count := s.opt.breakpoints()
	if s.straight() || largest == 0 {
		count, largest = 1, 1
	} else {
		largest = min(largest, math.Pow(steepestFactor/s.Alpha, 1/s.Beta))
	}
	coarse, fine := ratios(count, largest), ratios(count*tangentsPerChord, largest)
	s.overstatement = 1
	for a, r := range s.roads {
		s.chords = append(s.chords, s.chordCurve(r.Arc, upTo(coarse, peaks[a])))
		s.tangents = append(s.tangents, s.tangentCurve(r.Arc, upTo(fine, peaks[a])))
		s.overstatement = max(s.overstatement, s.chords[a].over(s.tangents[a], peaks[a]))
	}
}

// ratios returns 0 and count breakpoints up to the largest: evenly spaced below
// capacity and geometrically above, which evens out the chords' relative error.
func ratios(count int, largest float64) []float64 {
	points := make([]float64, count+1)
	for k := range points {
		points[k] = math.Sinh(math.Asinh(largest) * float64(k) / float64(count))
	}
	return points
}

// upTo drops the points after the first positive one that reaches the peak.
func upTo(points []float64, peak float64) []float64 {
	n := 2
	for n < len(points) && points[n-1] < peak {
		n++
	}
	return points[:n]
}

// delay returns λ x T(x) at the ratio x/c, and its derivative by the ratio. With
// no background traffic it is the paper's λ t⁰ c g(ρ).
func (s *setting) delay(arc problem.Arc, ratio float64) (cost, slope float64) {
	load := ratio * arc.Capacity
	slope = s.Hours(arc, load)
	if load > 0 {
		slope += arc.FreeFlowHours * s.Beta * s.Congestion(arc, load) * load / (load + arc.Background)
	}
	return s.TimeWeight * load * s.Hours(arc, load), s.TimeWeight * arc.Capacity * slope
}

// chordCurve interpolates the delay, so it lies above it up to the last point.
func (s *setting) chordCurve(arc problem.Arc, points []float64) curve {
	var c curve
	for k, end := range points[1:] {
		from, _ := s.delay(arc, points[k])
		to, _ := s.delay(arc, end)
		c = append(c, segment{end - points[k], (to - from) / (end - points[k])})
	}
	c[len(c)-1].width = math.Inf(1)
	return c
}

// tangentCurve is the highest of the tangents at the points, so it lies below
// the delay everywhere. It skips tangents too alike for their crossing to be found.
func (s *setting) tangentCurve(arc problem.Arc, points []float64) curve {
	const leastBend = 1e-6
	var c curve
	var start, intercept float64
	_, slope := s.delay(arc, 0)
	for _, at := range points[1:] {
		cost, steeper := s.delay(arc, at)
		if steeper > slope*(1+leastBend) {
			lower := cost - steeper*at
			crossing := max((intercept-lower)/(steeper-slope), start)
			c = append(c, segment{crossing - start, slope})
			start, intercept, slope = crossing, lower, steeper
		}
	}
	return append(c, segment{math.Inf(1), slope})
}
