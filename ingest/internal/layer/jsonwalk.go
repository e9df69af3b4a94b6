package layer

import (
	"bytes"
	"encoding/json"
	"iter"
	"strings"
)

// jsonValue is the text of one value that encoding/json has found valid.
// Walking it in place keeps the order of members and every digit of a number.
type jsonValue []byte

// kind returns the value's first byte, and 'n', as for null, if it is absent.
func (v jsonValue) kind() byte {
	if len(v) == 0 {
		return 'n'
	}
	return v[0]
}

func (v jsonValue) isNumber() bool { return v.kind() == '-' || '0' <= v.kind() && v.kind() <= '9' }

// text returns a string's content, nothing for null, and any other value as written.
func (v jsonValue) text() string {
	switch {
	case v.kind() == 'n':
		return ""
	case v.kind() != '"':
		return string(v)
	case !bytes.ContainsRune(v, '\\'):
		return string(v[1 : len(v)-1])
	}
	var s string
	_ = json.Unmarshal(v, &s) // v is valid
	return s
}

// items yields an array's elements, or an object's names and values in turn.
func (v jsonValue) items() iter.Seq[jsonValue] {
	return func(yield func(jsonValue) bool) {
		if v.kind() != '[' && v.kind() != '{' {
			return
		}
		for rest := v[1 : len(v)-1]; len(rest) > 0; {
			if isJSONGap(rest[0]) {
				rest = rest[1:]
				continue
			}
			n := rest.firstLength()
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func isJSONGap(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

// firstLength returns the length of the value with which v starts.
func (v jsonValue) firstLength() int {
	depth := 0
	for i := 0; i < len(v); i++ {
		switch c := v[i]; {
		case c == '"':
			for i++; v[i] != '"'; i++ {
				if v[i] == '\\' {
					i++
				}
			}
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case depth == 0 && isJSONGap(c):
			return i
		}
	}
	return len(v)
}

// members yields an object's names and values.
func (v jsonValue) members() iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		if v.kind() != '{' {
			return
		}
		var name jsonValue
		for item := range v.items() {
			if name == nil {
				name = item
				continue
			}
			if !yield(name.text(), item) {
				return
			}
			name = nil
		}
	}
}

// jsonObject holds an object's members under their names in lower case.
type jsonObject map[string]jsonValue

func (v jsonValue) object() jsonObject {
	object := jsonObject{}
	for name, value := range v.members() {
		object[memberKey(name)] = value
	}
	return object
}

func memberKey(name string) string { return strings.ToLower(clean(name)) }
