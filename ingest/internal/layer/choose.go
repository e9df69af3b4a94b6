package layer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"evacgis/internal/words"
)

// choose returns the index in names of the layer, sheet or file to read: the
// one asked for, or else the only one of likely, or the one of those that is
// named after the input's role.
func (r *reader) choose(noun string, names, likely []string) (int, error) {
	if r.opt.Layer != "" {
		i := findField(names, r.opt.Layer)
		if i < 0 {
			return 0, fmt.Errorf("it has no %s %q; set %s to one of %s", noun, r.opt.Layer, r.flag("layer"), quoted(names))
		}
		return i, nil
	}
	if len(likely) == 0 {
		return 0, fmt.Errorf("it holds no %s with data; check that it is the right file", noun)
	}
	i := 0
	if len(likely) > 1 {
		if i = findField(likely, r.opt.Role); i < 0 {
			return 0, fmt.Errorf("it holds %s; set %s to one of %s", words.Of(len(likely), noun), r.flag("layer"), quoted(likely))
		}
		r.warnf("the %s %q was read, out of %d; %s picks another", noun, likely[i], len(likely), r.flag("layer"))
	}
	return slices.Index(names, likely[i]), nil
}

// quoted lists names for a message.
func quoted(names []string) string {
	var list []string
	for _, name := range names {
		if strings.TrimSpace(name) != "" {
			list = append(list, strconv.Quote(words.Shorten(name, 80)))
		}
	}
	return words.List(list, 30)
}
