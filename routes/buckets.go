package routes

import (
	"math"
	"slices"

	"evacgis/internal/queue"
)

const (
	// bucketCount is how many buckets are open at once.
	bucketCount = 256
	// widthSample is about how many arcs decide the width of a bucket.
	widthSample = 1000
	// slots is a power of two with room for the hops of a junction, and one for all further ones.
	slots = 2 * ways
)

// bucketSearch is the working memory for measuring the way to one root at a time.
//
// It is Dial's (1969) algorithm with buckets of some width, and a heap for
// labels beyond the last. Within a bucket, states are taken as they came, and
// again if their label falls. The lengths are Dijkstra's to the last bit: in any
// order, each ends as the least sum over the state's paths, added from the root.
type bucketSearch struct {
	net *network
	// length is by state.
	length []float64
	// base is the length at which the first bucket starts.
	base, perWidth float64
	buckets        [bucketCount][]queued
	beyond         queue.Queue[int32]
	// These are kept only for their memory.
	spare []queued
	masks []uint8
	found []uint32
}

type queued struct {
	length float64
	state  int32
}

func newBucketSearch(net *network) *bucketSearch {
	return &bucketSearch{net: net, length: make([]float64, net.states()), perWidth: 1 / bucketWidth(net.lengths)}
}

// bucketWidth returns about the lower quartile of the arcs' lengths, so that few
// labels fall twice and few buckets are empty. It decides nothing but speed.
func bucketWidth(lengths []float64) float64 {
	const negligible = 1e-9
	var sample []float64
	for a := 0; a < len(lengths); a += 1 + len(lengths)/widthSample {
		if lengths[a] > negligible && lengths[a] < unreached {
			sample = append(sample, lengths[a])
		}
	}
	if len(sample) == 0 {
		return 1
	}
	slices.Sort(sample)
	return sample[len(sample)/4]
}

// lengthsTo returns each state's length to a node, which is unreached beyond the
// radius. The next call overwrites the slice.
func (b *bucketSearch) lengthsTo(root int32, radius float64) []float64 {
	tooFar := math.Nextafter(radius, unreached)
	for state := range b.length {
		b.length[state] = tooFar
	}
	for _, state := range b.net.statesOf(root) {
		b.length[state] = 0
		b.beyond.Push(0, state)
	}
	for b.beyond.Len() > 0 {
		for b.base = b.beyond.Least(); (b.beyond.Least()-b.base)*b.perWidth < bucketCount; {
			length := b.beyond.Least()
			b.push(length, b.beyond.Pop())
		}
		for k := range b.buckets {
			b.scan(k)
		}
	}
	for _, h := range b.net.sweep {
		b.length[h.from] = min(b.length[h.from], b.length[h.to]+h.first)
	}
	if tooFar != unreached {
		for state, length := range b.length {
			if length == tooFar {
				b.length[state] = unreached
			}
		}
	}
	return b.length
}

func (b *bucketSearch) push(length float64, state int32) {
	if k := (length - b.base) * b.perWidth; k < bucketCount {
		b.buckets[int(k)] = append(b.buckets[int(k)], queued{length, state})
	} else {
		b.beyond.Push(length, state)
	}
}

// scan empties a bucket, which may fill again meanwhile.
func (b *bucketSearch) scan(bucket int) {
	for len(b.buckets[bucket]) > 0 {
		batch := b.buckets[bucket]
		b.buckets[bucket], b.spare = b.spare[:0], batch
		for _, slot := range b.promising(batch) {
			q := batch[slot/slots]
			if j, k := &b.net.entering[q.state], int(slot%slots); k < ways {
				b.relax(j.through(k, q.length), j.from[k])
				continue
			}
			for _, h := range b.net.overflow[q.state] {
				b.relax(q.length+h.first+h.second, h.from)
			}
		}
	}
}

func (b *bucketSearch) relax(length float64, state int32) {
	if length < b.length[state] {
		b.length[state] = length
		b.push(length, state)
	}
}

// promising returns the hops into a batch of states that may lower a label, each
// as slots × its state's place in the batch + its own in the junction. It has no
// branch, and in its first two loops no step waits for the last, so that the
// processor fetches many junctions and labels at once.
func (b *bucketSearch) promising(batch []queued) []uint32 {
	b.masks, b.found = slices.Grow(b.masks[:0], len(batch)), slices.Grow(b.found[:0], slots*len(batch))
	masks, found := b.masks[:len(batch)], b.found[:slots*len(batch)]
	length, junctions := b.length, b.net.entering
	for i, q := range batch {
		// No length is negative. The last is read so that both cache lines are fetched.
		j := &junctions[q.state]
		masks[i] = uint8((oneIf(j.count > ways) | oneIf(j.second[ways-1] < 0)) << ways)
	}
	for i, q := range batch {
		j := &junctions[q.state]
		masks[i] |= uint8(oneIf(j.through(0, q.length) < length[j.from[0]]) |
			oneIf(j.through(1, q.length) < length[j.from[1]])<<1 |
			oneIf(j.through(2, q.length) < length[j.from[2]])<<2 |
			oneIf(j.through(3, q.length) < length[j.from[3]])<<3)
		// A state whose label has fallen since is queued again.
		masks[i] *= uint8(oneIf(q.length == length[q.state]))
	}
	count := 0
	for i, mask := range masks {
		for k := range ways + 1 {
			found[count] = uint32(slots*i + k)
			count += int(mask & 1)
			mask >>= 1
		}
	}
	return found[:count]
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
