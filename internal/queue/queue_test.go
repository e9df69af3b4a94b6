package queue

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEveryItemComesOutOnceByRisingKey(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var q Queue[int]
	var keys []float64
	var waiting []int
	for step := 0; step < 2000 || len(waiting) > 0; step++ {
		if step < 2000 && (len(waiting) == 0 || rng.IntN(5) < 3) {
			waiting, keys = append(waiting, len(keys)), append(keys, float64(rng.IntN(30)))
			q.Push(keys[len(keys)-1], len(keys)-1)
			continue
		}
		least := q.Least()
		item := q.Pop()
		at := slices.Index(waiting, item)
		if at < 0 || keys[item] != least || slices.ContainsFunc(waiting, func(other int) bool { return keys[other] < least }) {
			t.Fatalf("step %d: item %d came out with key %v", step, item, least)
		}
		waiting = slices.Delete(waiting, at, at+1)
	}
	q.Push(1, 1)
	if q.Clear(); q.Len() != 0 || !math.IsInf(q.Least(), 1) {
		t.Error("a cleared queue is not empty")
	}
}
