package routes

// entry is a node or an arc with its priority.
type entry struct {
	key float64
	id  int32
}

// queue is a binary heap with the least key on top. It stands in for
// container/heap, which allocates on every push.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	q.rise(len(*q)-1, e)
}

// rise puts e at position i or above.
func (q *queue) rise(i int, e entry) {
	h := *q
	for i > 0 && h[(i-1)/2].key > e.key {
		h[i] = h[(i-1)/2]
		i = (i - 1) / 2
	}
	h[i] = e
}

// pop moves the hole at the top down to a leaf before it places the last entry,
// which spares the branches that a processor cannot predict.
func (q *queue) pop() entry {
	h := *q
	n := len(h) - 1
	top, i := h[0], 0
	for child := 1; child < n; child = 2*i + 1 {
		right := 0
		if h[child+1].key < h[child].key {
			right = 1
		}
		h[i] = h[child+right]
		i = child + right
	}
	q.rise(i, h[n])
	*q = h[:n]
	return top
}
