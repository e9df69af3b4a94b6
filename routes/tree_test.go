package routes

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"evacgis/ingest/graph"
	"evacgis/model/problem"
)

// streetStudy has dead ends, long chains, one-way streets and a few busy junctions.
func streetStudy(rng *rand.Rand, km func() float64) *graph.Study {
	n := 2 + rng.Int32N(80)
	var roads []road
	join := func(a, b int32) {
		r := road{a, b, km()}
		if roads = append(roads, r); rng.IntN(6) > 0 {
			roads = append(roads, road{b, a, r.km})
		}
	}
	for v := int32(1); v < n; v++ {
		join(v, max(0, v-1-rng.Int32N(2)*rng.Int32N(n)))
	}
	for range rng.Int32N(n) {
		join(rng.Int32N(n), rng.Int32N(n))
	}
	return studyOf(roads, []int32{0}, []int32{n - 1})
}

// bellmanFord returns each state's least length to the root, summed from the root.
func bellmanFord(n *network, root int32, radius float64) []float64 {
	length := slices.Repeat([]float64{unreached}, n.states())
	for state, node := range n.Node {
		if node == root {
			length[state] = 0
		}
	}
	for changed := true; changed; {
		changed = false
		for _, m := range n.Moves {
			if d := length[m.To] + n.lengths[m.Arc]; d < length[m.From] && d <= radius {
				length[m.From], changed = d, true
			}
		}
	}
	return length
}

func TestLengthsAndTreesAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 5))
	kms := []func() float64{
		rng.Float64,
		func() float64 { return float64(rng.IntN(5)) / 10 },
		func() float64 { return math.Pow(10, 24*rng.Float64()-12) },
	}
	decided := map[bool]int{}
	for trial := range 300 {
		study := streetStudy(rng, kms[trial%len(kms)])
		if trial%2 == 0 {
			restrict(study, rng)
		}
		n := newNetwork(study, study.Driving(), Distance)
		for root := range int32(len(study.Nodes)) {
			all := bellmanFord(n, root, unreached)
			for _, radius := range []float64{unreached, 0, all[rng.IntN(len(all))]} {
				n.measure(root, radius, func(got []float64) {
					if want := bellmanFord(n, root, radius); !slices.Equal(got, want) {
						t.Fatalf("trial %d, to %d within %v: lengths %v, want %v", trial, root, radius, got, want)
					}
				})
			}
			_, read := n.treeFrom(root, all)
			decided[read]++
			if got, want := n.grow(root, all), n.dijkstra(root); !reflect.DeepEqual(got, want) {
				t.Fatalf("trial %d: the tree is %v, and Dijkstra's %v", trial, got, want)
			}
		}
	}
	if decided[true] < 1000 || decided[false] < 1000 {
		t.Errorf("%d trees were read off the lengths and %d not, want many of each", decided[true], decided[false])
	}
}

func TestAJunctionOfHundredsOfRoads(t *testing.T) {
	const spokes = 300
	roads, ends := []road{{spokes + 1, 0, 1}}, []int32(nil)
	for v := int32(1); v <= spokes; v++ {
		// Lengths fall by less than the leading bits show.
		roads, ends = append(roads, road{0, v, 2 - float64(v)*0x1p-50}), append(ends, v)
	}
	set := mustList(t, studyOf(roads, []int32{spokes + 1}, ends), Options{Metric: Distance, MaxRoutes: 3})
	for j := range spokes {
		want := []problem.Route{{Length: 1 + roads[j+1].km, Arcs: []int32{0, int32(j + 1)}}}
		if got := set.Routes(0, j); !reflect.DeepEqual(got, want) {
			t.Errorf("to shelter %d: %v, want %v", j, got, want)
		}
		if got := set.Reach(0)[spokes-1-j].Shelter; got != j {
			t.Errorf("shelter %d is in the place of %d", got, j)
		}
	}
}
