package main

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"
)

// blockSize is the number of nodes or ways in a PBF block.
const blockSize = 8000

// message is a protocol buffer. The field numbers below are those of
// OpenStreetMap's fileformat.proto and osmformat.proto.
type message []byte

func (m message) number(field int, value int) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3)), uint64(value))
}

func (m message) bytes(field int, value []byte) message {
	m = binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|2)), uint64(len(value)))
	return append(m, value...)
}

// deltas packs each value as its difference from the one before.
func (m message) deltas(field int, values []int64) message {
	var packed []byte
	var last int64
	for _, v := range values {
		packed, last = binary.AppendVarint(packed, v-last), v
	}
	return m.bytes(field, packed)
}

// encode returns the map as an OSM PBF file.
func (m *streetMap) encode() []byte {
	file := appendBlob(nil, "OSMHeader", message{}.bytes(4, []byte("OsmSchema-V0.6")).bytes(4, []byte("DenseNodes")))
	for first := 0; first < len(m.nodes); first += blockSize {
		file = appendBlob(file, "OSMData", nodeBlock(first, m.nodes[first:min(first+blockSize, len(m.nodes))]))
	}
	for first := 0; first < len(m.ways); first += blockSize {
		file = appendBlob(file, "OSMData", wayBlock(first, m.ways[first:min(first+blockSize, len(m.ways))]))
	}
	return file
}

func nodeBlock(first int, nodes [][2]float64) message {
	var ids, lons, lats []int64
	for k, n := range nodes {
		ids = append(ids, int64(first+k+1))
		lons, lats = append(lons, int64(math.Round(n[0]*1e7))), append(lats, int64(math.Round(n[1]*1e7)))
	}
	dense := message{}.deltas(1, ids).deltas(8, lats).deltas(9, lons)
	return message{}.bytes(1, message{}.bytes(1, nil)).bytes(2, message{}.bytes(2, dense))
}

func wayBlock(first int, ways []way) message {
	table, index := message{}.bytes(1, nil), map[string]int{}
	var group message
	for k, w := range ways {
		var packed [2][]byte
		for t, text := range w.tags {
			if index[text] == 0 {
				index[text] = len(index) + 1
				table = table.bytes(1, []byte(text))
			}
			packed[t%2] = binary.AppendUvarint(packed[t%2], uint64(index[text]))
		}
		group = group.bytes(3, message{}.number(1, first+k+1).bytes(2, packed[0]).bytes(3, packed[1]).deltas(8, w.nodes))
	}
	return message{}.bytes(1, table).bytes(2, group)
}

func appendBlob(file []byte, kind string, block message) []byte {
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	// Writing to a buffer cannot fail.
	_, _ = z.Write(block)
	_ = z.Close()
	blob := message{}.number(2, len(block)).bytes(3, packed.Bytes())
	header := message{}.bytes(1, []byte(kind)).number(3, len(blob))
	return append(binary.BigEndian.AppendUint32(file, uint32(len(header))), slices.Concat(header, blob)...)
}
