package osmfile

import (
	"encoding/binary"
	"errors"
)

var errWire = errors.New("a block is garbled")

// wire walks protocol-buffer data. A fault empties it and is kept in *err, so
// that callers loop freely and check once.
type wire struct {
	data []byte
	err  *error
}

func (w *wire) more() bool { return len(w.data) > 0 && *w.err == nil }

func (w *wire) fail() { w.data, *w.err = nil, errWire }

func (w *wire) varint() uint64 {
	v, n := binary.Uvarint(w.data)
	if n <= 0 {
		w.fail()
		return 0
	}
	w.data = w.data[n:]
	return v
}

func (w *wire) zigzag() int64 { return signed(w.varint()) }

func signed(v uint64) int64 { return int64(v>>1) ^ -int64(v&1) }

func (w *wire) take(n uint64) wire {
	if n > uint64(len(w.data)) {
		w.fail()
		return *w
	}
	part := wire{w.data[:n], w.err}
	w.data = w.data[n:]
	return part
}

// field returns the next field's number, with its value or its content.
func (w *wire) field() (number, value uint64, content wire) {
	key := w.varint()
	content.err = w.err
	switch key & 7 {
	case 0:
		value = w.varint()
	case 1:
		w.take(8)
	case 2:
		content = w.take(w.varint())
	case 5:
		w.take(4)
	default:
		w.fail()
	}
	return key >> 3, value, content
}

// message holds the last occurrence of each low-numbered field.
type message struct {
	value   [11]uint64
	content [11]wire
}

func (w wire) message() (m message) {
	for i := range m.content {
		m.content[i].err = w.err
	}
	for w.more() {
		if number, value, content := w.field(); number < uint64(len(m.value)) {
			m.value[number], m.content[number] = value, content
		}
	}
	return m
}
