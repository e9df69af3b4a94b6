package layer

import (
	"encoding/csv"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
)

func (r *reader) state(name string) error { r.stated = name; return nil }

func (r *reader) unsupported(name string) error { return fmt.Errorf("%s is not read", name) }

func (r *reader) readDelimited(src source) error {
	r.Format, r.separator = "CSV", ','
	text, err := r.readText(src)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return err
	}
	r.Fields = rows[0]
	x, y := r.Field(r.opt.XField, "longitude", "lon", "x"), r.Field(r.opt.YField, "latitude", "lat", "y")
	for i, row := range rows[1:] {
		f := Feature{Record: fmt.Sprintf("line %d", i+2), Values: row}
		if x >= 0 && y >= 0 && !f.number(x, '.').Bad && !f.number(x, '.').Blank {
			f.Geometry = orb.Point{f.number(x, '.').Value, f.number(y, '.').Value}
		}
		r.Features = append(r.Features, f)
	}
	return nil
}
