package supply

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The two examples of the paper's appendix B.1: pallets of 10, demands of 25 and
// 18, and two sites that reach both shelters.
func TestRecourseExamplesOfThePaper(t *testing.T) {
	demand := []float64{25, 18}
	for _, c := range []struct {
		stock        []float64
		unmet, kappa float64
	}{{[]float64{3, 2}, 0, -61}, {[]float64{2, 1}, 13, -46}} {
		n := NewNetwork([][]int{{0, 1}, {0, 1}}, 2)
		if got := n.Unmet(demand, c.stock, 10); got != c.unmet {
			t.Errorf("stock %v leaves %v unmet, want %v", c.stock, got, c.unmet)
		}
		// The paper weighs the second shelter double, which changes only the greedy order.
		n.reset(c.stock)
		kappa := 0.0
		for _, pallet := range []struct {
			node  int
			worth float64
		}{{1, 2 * 10}, {1, 2 * 8}, {0, 10}, {0, 10}, {0, 5}} {
			kappa -= pallet.worth * (1 - n.serve(pallet.node, 1))
		}
		if kappa != c.kappa {
			t.Errorf("stock %v has the weighted cost %v, want %v", c.stock, kappa, c.kappa)
		}
	}
}

func randomNetwork(rng *rand.Rand) (n *Network, demand, stock []float64) {
	reach := make([][]int, 1+rng.IntN(6))
	for range 1 + rng.IntN(4) {
		stock = append(stock, float64(rng.IntN(5)))
	}
	for node := range reach {
		reach[node], demand = rng.Perm(len(stock))[:rng.IntN(len(stock)+1)], append(demand, 4*rng.Float64())
	}
	return NewNetwork(reach, len(stock)), demand, stock
}

func TestDeficiencyIsTheWorstHallSet(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		n, demand, stock := randomNetwork(rng)
		excess := func(in func(node int) bool) (total float64) {
			left := slices.Clone(stock)
			for node, depots := range n.Reach {
				if !in(node) {
					continue
				}
				total += demand[node]
				for _, depot := range depots {
					total, left[depot] = total-left[depot], 0
				}
			}
			return total
		}
		want := 0.0
		for set := range 1 << len(demand) {
			want = max(want, excess(func(node int) bool { return set>>node&1 == 1 }))
		}
		got, short := n.Deficiency(demand, stock)
		if ofShort := excess(func(node int) bool { return short[node] }); math.Abs(got-want) > 1e-9 || math.Abs(ofShort-want) > 1e-9 {
			t.Fatalf("%v, %v, %v: got %v and a set short by %v, want %v", n.Reach, demand, stock, got, ofShort, want)
		}
	}
}

func TestShipmentsAreFeasibleAndOptimal(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		n, demand, stock := randomNetwork(rng)
		lacking, left := slices.Clone(demand), slices.Clone(stock)
		n.Ship(demand, stock, 1, func(depot, node, pallets int) {
			lacking[node], left[depot] = lacking[node]-float64(pallets), left[depot]-float64(pallets)
			if left[depot] < 0 || !slices.Contains(n.Reach[node], depot) {
				t.Fatalf("%v, %v: depot %d cannot send %d to %d", n.Reach, stock, depot, pallets, node)
			}
		})
		got := 0.0
		for _, amount := range lacking {
			got += max(amount, 0)
		}
		if want := n.Unmet(demand, stock, 1); math.Abs(got-want) > 1e-9 {
			t.Fatalf("%v, %v, %v: the shipments leave %v unmet, want %v", n.Reach, demand, stock, got, want)
		}
	}
}

func TestShortageIsSpread(t *testing.T) {
	got := make([]int, 2)
	NewNetwork([][]int{{0}, {0}}, 1).Ship([]float64{400, 200}, []float64{30}, 10, func(_, node, pallets int) { got[node] += pallets })
	if !slices.Equal(got, []int{20, 10}) {
		t.Errorf("got %v, want half of each shelter's need", got)
	}
}
