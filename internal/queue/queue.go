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

// Push adds an item.
func (q *Queue[T]) Push(key float64, item T) {
	at := len(q.heap)
	q.heap = append(q.heap, entry[T]{})
	for ; at > 0 && q.heap[(at-1)/2].key > key; at = (at - 1) / 2 {
		q.heap[at] = q.heap[(at-1)/2]
	}
	q.heap[at] = entry[T]{key, item}
}

// Pop removes and returns the item with the least key. The queue must have one.
func (q *Queue[T]) Pop() T {
	n := len(q.heap) - 1
	first, last := q.heap[0].item, q.heap[n]
	at := 0
	for child := 1; child < n; at, child = child, 2*child+1 {
		if child+1 < n && q.heap[child+1].key < q.heap[child].key {
			child++
		}
		if q.heap[child].key >= last.key {
			break
		}
		q.heap[at] = q.heap[child]
	}
	q.heap[at] = last
	q.heap = q.heap[:n]
	return first
}
