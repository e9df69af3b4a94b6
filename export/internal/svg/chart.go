package svg

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"evacgis/export/internal/palette"
	"evacgis/internal/words"
)

const gridColour = "#e4e7ea"

// Tick is a labelled value on an axis.
type Tick struct {
	Value float64
	Label string
}

// Axis is a range of values.
type Axis struct {
	Title    string
	From, To float64
	Ticks    []Tick
}

// Covering returns an axis with round ticks, no closer than leastStep, that covers the values.
func Covering(title string, leastStep float64, values ...float64) Axis {
	const intervals = 3
	low, high := slices.Min(values), slices.Max(values)
	span := high - low
	if span <= 1e-6*math.Abs(high) {
		span = max(math.Abs(high)/10, 1)
		high = low + span
	}
	step := roundDown(span / intervals)
	if span/step > 2*intervals-1 {
		step = roundDown(2.6 * step)
	}
	step = max(step, leastStep)
	a := Axis{Title: title, From: math.Floor(low/step) * step, To: math.Ceil(high/step-1e-9) * step}
	decimals := max(-int(math.Floor(math.Log10(step)+1e-9)), 0)
	for n := range int(math.Round((a.To-a.From)/step)) + 1 {
		value := a.From + float64(n)*step
		a.Ticks = append(a.Ticks, Tick{value, words.Fixed(value, decimals)})
	}
	return a
}

func (a Axis) share(value float64) float64 { return (value - a.From) / (a.To - a.From) }

// Chart is a sheet with two axes. The title of the upright one heads it.
type Chart struct {
	Sheet
	x, y Axis
	plot orb.Bound
}

// NewChart draws the axes and the grid.
func NewChart(w, h float64, x, y Axis) *Chart {
	c := &Chart{x: x, y: y}
	c.W, c.H = w, h
	small := Font{Size: 10, Colour: palette.Muted, Anchor: End}
	left := 24.0
	for _, tick := range y.Ticks {
		left = max(left, small.Width(tick.Label)+8)
	}
	c.plot = orb.Bound{Min: orb.Point{left, 28}, Max: orb.Point{w - 22, h - 36}}
	c.Text(orb.Point{0, 8}, y.Title, Font{Size: 11, Bold: true})
	for _, tick := range y.Ticks {
		at := c.At(x.From, tick.Value)
		c.Line(Paint{Stroke: gridColour, Width: 1}, at, c.At(x.To, tick.Value))
		c.Text(orb.Point{at[0] - 6, at[1]}, tick.Label, small)
	}
	c.Line(Paint{Stroke: palette.Unused, Width: 1}, c.At(x.From, y.From), c.At(x.To, y.From))
	small.Anchor = Middle
	clearFrom := 0.0
	for _, tick := range x.Ticks {
		at, half := c.At(tick.Value, y.From), small.Width(tick.Label)/2
		c.Line(Paint{Stroke: palette.Unused, Width: 1}, at, orb.Point{at[0], at[1] + 3})
		if at[0]-half >= clearFrom {
			c.Text(orb.Point{at[0], at[1] + 12}, tick.Label, small)
			clearFrom = at[0] + half + 5
		}
	}
	c.Text(orb.Point{c.plot.Center()[0], h - 8}, x.Title, small)
	c.Take(Box(0, 0, left-2, h))
	c.Take(Box(0, c.plot.Max[1]+2, w, h))
	return c
}

// At returns where a pair of values is on the sheet.
func (c *Chart) At(x, y float64) orb.Point {
	size := orb.Point{c.plot.Max[0] - c.plot.Min[0], c.plot.Max[1] - c.plot.Min[1]}
	return orb.Point{c.plot.Min[0] + c.x.share(x)*size[0], c.plot.Max[1] - c.y.share(y)*size[1]}
}

// Curve joins pairs of values, with a dot of the given radius at each.
func (c *Chart) Curve(values []orb.Point, p Paint, radius float64) {
	line := make(orb.LineString, len(values))
	for i, v := range values {
		line[i] = c.At(v[0], v[1])
	}
	c.Line(p, line...)
	c.trace(line)
	for _, at := range line {
		if radius > 0 {
			c.Circle(at, radius, Paint{Fill: p.Stroke, Stroke: palette.White, Width: 1})
			c.Take(Around(at, 2*radius, 2*radius))
		}
	}
}

// Column draws a bar from the foot of the chart, between two values.
func (c *Chart) Column(from, to, height float64, p Paint) {
	c.Rect(orb.Bound{Min: c.At(from, height), Max: c.At(to, c.y.From)}, 0, p)
}

// Explain adds a legend at the foot of the chart.
func (c *Chart) Explain(keys ...Key) { c.H = c.Legend(c.H, keys) }

// Bar is a row of a bar chart: parts laid end to end, with a note after them.
type Bar struct {
	Label, Note string
	Parts       []float64
}

// Bars draws bars on one scale. Their parts take the colours, and have the names, in order.
func Bars(w float64, bars []Bar, colours, names []string) *Canvas {
	const row, thick = 24, 15
	c := &Canvas{W: w}
	label, note := Font{Size: 11}, Font{Size: 11, Bold: true}
	var left, right, longest float64
	for _, b := range bars {
		total := 0.0
		for _, part := range b.Parts {
			total += part
		}
		left, right, longest = max(left, label.Width(b.Label)+10), max(right, note.Width(b.Note)+10), max(longest, total)
	}
	for i, b := range bars {
		x, y := left, (float64(i)+0.5)*row
		c.Text(orb.Point{0, y}, b.Label, label)
		for n, part := range b.Parts {
			if part > 0 {
				length := part / longest * (w - left - right)
				c.Rect(Box(x, y-thick/2.0, length, thick), 0, Paint{Fill: colours[n]})
				x += length
			}
		}
		c.Text(orb.Point{x + 6, y}, b.Note, note)
	}
	var keys []Key
	for n, name := range names {
		if slices.ContainsFunc(bars, func(b Bar) bool { return b.Parts[n] > 0 }) {
			keys = append(keys, AreaKey(name, Paint{Fill: colours[n]}))
		}
	}
	c.H = c.Legend(float64(len(bars))*row+2, keys)
	return c
}
