package layer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// geoJSON reads a stream of JSON values, one feature at a time.
type geoJSON struct {
	*reader
	stream  *jsonStream
	dec     *json.Decoder
	columns map[string]int
}

func (r *reader) readGeoJSON(src source) error {
	r.Format, r.degrees = "GeoJSON", true
	err := r.useText(src, func(in io.Reader) error {
		stream := &jsonStream{in: in}
		g := geoJSON{reader: r, stream: stream, dec: json.NewDecoder(stream), columns: map[string]int{}}
		return g.explain(g.readAll())
	})
	for i := range r.Features {
		if f := &r.Features[i]; err == nil {
			f.Values = widen(f.Values, len(r.Fields))
		}
	}
	return err
}

// widen pads values with blanks to at least n.
func widen(values []string, n int) []string {
	return append(values, make([]string, max(0, n-len(values)))...)
}

// explain says where the JSON breaks.
func (g *geoJSON) explain(err error) error {
	where := "before the first feature"
	if n := len(g.Features); n > 0 {
		where = "after feature " + strconv.Itoa(n)
	}
	var syntax *json.SyntaxError
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the JSON is cut short %s; download or export it again", where)
	case errors.As(err, &syntax), errors.Is(err, errBareWord):
		return fmt.Errorf("the JSON is not valid %s (%w); mend it there or export it again", where, err)
	}
	return err
}

func (g *geoJSON) readAll() error {
	for {
		token, err := g.dec.Token()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case token == json.Delim('{'):
			err = g.readObject()
		case token == json.Delim('['):
			err = g.readFeatures()
		default:
			err = errNotGeoJSON
		}
		if err != nil {
			return err
		}
	}
}

var errNotGeoJSON = errors.New("it is JSON but not GeoJSON; export the layer as GeoJSON, GeoPackage or CSV")

// readObject reads a top-level object from after its opening brace.
func (g *geoJSON) readObject() error {
	object, collection := jsonObject{}, false
	for g.dec.More() {
		token, err := g.dec.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		switch name = memberKey(name); name {
		case "features":
			collection, err = true, g.readFeatureList()
		case "elements":
			err = errors.New("it is Overpass JSON, which is read for --roads only; export the result as GeoJSON")
		case "arcs":
			err = g.unsupported("TopoJSON")
		case "geometrytype", "spatialreference":
			err = g.unsupported("Esri JSON")
		case "type", "id", "crs", "properties", "geometry", "coordinates", "geometries", "error", "exceededtransferlimit":
			object[name], err = g.next()
		default:
			_, err = g.next()
		}
		if err != nil {
			return err
		}
	}
	if _, err := g.dec.Token(); err != nil {
		return err
	}
	if !collection {
		return g.addFeature(object)
	}
	const cut = "exceededtransferlimit"
	if object[cut].kind() == 't' || object["properties"].object()[cut].kind() == 't' {
		return errors.New("the server that made it sent only part of the layer (exceededTransferLimit); download the whole layer")
	}
	return g.noteCRS(object["crs"])
}

func (g *geoJSON) next() (jsonValue, error) {
	g.stream.itemBytes = 0
	var raw json.RawMessage
	err := g.dec.Decode(&raw)
	return jsonValue(raw), err
}

func (g *geoJSON) readFeatureList() error {
	token, err := g.dec.Token()
	switch {
	case err != nil || token == nil:
		return err
	case token != json.Delim('['):
		return errNotGeoJSON
	}
	return g.readFeatures()
}

// readFeatures reads an array of features from after its opening bracket.
func (g *geoJSON) readFeatures() error {
	for g.dec.More() {
		value, err := g.next()
		switch {
		case err != nil:
		case value.kind() == 'n':
			g.warnf("null entries in the list of features were skipped")
		default:
			err = g.addFeature(value.object())
		}
		if err != nil {
			return err
		}
	}
	_, err := g.dec.Token()
	return err
}

// addFeature adds a Feature, or a bare geometry as a feature with no values.
func (g *geoJSON) addFeature(object jsonObject) error {
	f := Feature{Record: "feature " + strconv.Itoa(len(g.Features)+1), ID: clean(object["id"].text())}
	if object["id"].isNumber() {
		f.ID = plainNumber(f.ID)
	}
	shape := object["geometry"]
	geometry := shape.object()
	switch {
	case object["attributes"] != nil && object["properties"] == nil:
		return g.unsupported("Esri JSON")
	case object["coordinates"] != nil || object["geometries"] != nil:
		geometry = object
	case object["error"] != nil:
		return fmt.Errorf("it holds a server's error, not data: %.200q; download it again", object["error"].text())
	case shape == nil && object["properties"] == nil && Fold(object["type"].text()) != "feature":
		return errNotGeoJSON
	case shape.kind() != '{' && shape.text() != "" && !g.opt.TableOnly:
		g.bad.Addf(f.Record, "the geometry %.40q is not a GeoJSON object", shape.text())
	}
	if err := errors.Join(g.noteCRS(object["crs"]), g.noteCRS(geometry["crs"]), g.setValues(&f, object["properties"])); err != nil {
		return err
	}
	if !g.opt.TableOnly {
		parsed, err := jsonGeometry(geometry)
		if err := g.setGeometry(&f, parsed, err); err != nil {
			return err
		}
	}
	return g.add(f)
}

// setValues files properties under their columns. Names that differ in letter
// case alone share a column, unless one feature has both.
func (g *geoJSON) setValues(f *Feature, properties jsonValue) error {
	f.Values = make([]string, len(g.Fields))
	for name, value := range properties.members() {
		col, known := g.columns[name]
		if !known {
			col = g.newColumn(name, properties)
			if err := checkShape(0, len(g.columns)); err != nil {
				return err
			}
			f.Values = widen(f.Values, len(g.Fields))
		}
		if value.isNumber() {
			f.setNumber(col, string(value))
		} else {
			f.Values[col] = clean(value.text())
		}
	}
	return nil
}

func (g *geoJSON) newColumn(name string, properties jsonValue) int {
	col, cleaned := len(g.Fields), clean(name)
	for i, field := range g.Fields {
		if strings.EqualFold(field, cleaned) && !g.fills(properties, i) {
			col = i
			break
		}
	}
	if col == len(g.Fields) {
		g.Fields = append(g.Fields, cleaned)
	}
	g.columns[name] = col
	return col
}

// fills reports whether one of the properties already belongs to a column.
func (g *geoJSON) fills(properties jsonValue, col int) bool {
	for name := range properties.members() {
		if i, known := g.columns[name]; known && i == col {
			return true
		}
	}
	return false
}

// noteCRS records a crs member in any of its forms from before RFC 7946.
func (g *geoJSON) noteCRS(member jsonValue) error {
	name := member.text()
	if member.kind() == '{' {
		properties := member.object()["properties"].object()
		name = ""
		for _, key := range []string{"href", "urn", "code", "name"} {
			if text := properties[key].text(); text != "" {
				name = text
			}
		}
	}
	return g.state(clean(name))
}
