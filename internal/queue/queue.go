// Package queue is a priority queue keyed by a number.
package queue

import "math"

// Queue hands out the item with the least key first. Its zero value is empty.
type Queue[T any] struct {
	heap []entry[T]
}

type entry[T any] struct {
	key  float64
	item T
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return len(q.heap) }

// Least returns the least key, or +Inf if the queue is empty.
func (q *Queue[T]) Least() float64 {
	if len(q.heap) == 0 {
		return math.Inf(1)
	}
	return q.heap[0].key
}

// Clear empties the queue and keeps its memory.
func (q *Queue[T]) Clear() { q.heap = q.heap[:0] }

// Push adds an item.
func (q *Queue[T]) Push(key float64, item T) {
	q.heap = append(q.heap, entry[T]{})
	rise(q.heap, len(q.heap)-1, entry[T]{key, item})
}

// rise puts e in the hole at a position, or above it.
func rise[T any](heap []entry[T], at int, e entry[T]) {
	for ; at > 0 && heap[(at-1)/2].key > e.key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = e
}

// Pop removes and returns the item with the least key. The queue must have one.
func (q *Queue[T]) Pop() T {
	heap, n := q.heap, len(q.heap)-1
	first, at := heap[0].item, 0
	// The hole sinks to a leaf before the last entry is placed, which spares the
	// branches that a processor cannot predict.
	for child := 1; child < n; child = 2*at + 1 {
		right := 0
		if heap[child+1].key < heap[child].key {
			right = 1
		}
		heap[at] = heap[child+right]
		at = child + right
	}
	rise(heap, at, heap[n])
	heap[n] = entry[T]{}
	q.heap = heap[:n]
	return first
}
