package layer

import (
	"errors"
	"io"
)

var errBareWord = errors.New("a word such as None stands outside quotes")

// jsonStream passes JSON on while it holds it to the limits on nesting and size.
// It blanks the record separators of RFC 8142, an end-of-file mark, and the bare
// NaN that Python and GDAL write for a missing number.
type jsonStream struct {
	in              io.Reader
	depth           int
	quoted, escaped bool
	// inNaN counts the letters of a NaN seen so far.
	inNaN int
	// itemBytes counts what has been read since its user last set it to 0.
	itemBytes int
	err       error
}

func (s *jsonStream) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	if s.itemBytes > maxItemBytes {
		return 0, errTooLong
	}
	n, err := s.in.Read(p[:min(len(p), 1<<20)])
	s.itemBytes += n
	for i, c := range p[:n] {
		switch {
		case !s.quoted && c == "NaN"[s.inNaN]:
			p[i], s.inNaN = `"" `[s.inNaN], (s.inNaN+1)%3
		case s.inNaN > 0:
			s.err = errBareWord
			return i, s.err
		case s.escaped:
			s.escaped = false
		case c == '"':
			s.quoted = !s.quoted
		case s.quoted:
			s.escaped = c == '\\'
		case c == '[' || c == '{':
			if s.depth++; s.depth > MaxNesting {
				s.err = errTooDeep
				return i, s.err
			}
		case c == ']' || c == '}':
			s.depth--
		case c == 0x1e || c == 0x1a:
			p[i] = ' '
		}
	}
	return n, err
}
