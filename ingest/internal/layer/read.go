package layer

import (
	"errors"
	"fmt"
	"strings"

	"evacgis/internal/fault"
)

// sniffBytes is how much of a file decides its format and encoding.
const sniffBytes = 4096

// reader is the state of one call to Read.
type reader struct {
	*Layer
	opt Options
	bad BadRows
	// stated is the file's own coordinate system, as a code or WKT.
	stated   string
	vertices int
}

// Read reads one layer from a file, whose format it tells from the content.
// Every error is of the class fault.Inputf and names the file.
func Read(path string, opt Options) (*Layer, error) {
	r := &reader{Layer: &Layer{File: path}, opt: opt, bad: BadRows{File: path}}
	if err := r.read(); err != nil {
		if fault.ExitCode(err) != fault.ExitInput {
			err = fault.Inputf("%s: %w", path, err)
		}
		return nil, err
	}
	return r.Layer, nil
}

func (r *reader) read() error {
	if err := r.applyOptions(); err != nil {
		return err
	}
	if err := r.readPath(); err != nil {
		return err
	}
	if err := r.bad.Err("mend or remove what is listed and run again"); err != nil {
		return err
	}
	if r.opt.TableOnly {
		return nil
	}
	return r.place()
}

func (r *reader) applyOptions() error {
	switch strings.ToLower(r.opt.Decimal) {
	case "":
	case ".", "point", "dot":
		r.decimal = '.'
	case ",", "comma":
		r.decimal = ','
	default:
		return fmt.Errorf(`--decimal %q is not a decimal mark; use "." or ","`, r.opt.Decimal)
	}
	return checkEncoding(r.opt.Encoding)
}

func (r *reader) readPath() error {
	src, err := diskSource(r.File)
	if err != nil {
		return err
	}
	r.Files = []string{r.File}
	return r.readSource(src)
}

func (r *reader) readSource(src source) error {
	head, err := src.head(sniffBytes)
	if err != nil {
		return err
	}
	text := startOfText(head)
	switch {
	case text == "" && len(head) < sniffBytes:
		return errors.New("the file is empty; export it again")
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "["):
		return r.readGeoJSON(src)
	}
	return r.readDelimited(src)
}

// add appends a feature, within the limits.
func (r *reader) add(f Feature) error {
	r.Features = append(r.Features, f)
	return checkShape(len(r.Features), len(r.Fields))
}

func (r *reader) place() error { r.CRS = "WGS 84"; return nil }
