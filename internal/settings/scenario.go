package settings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"evacgis/internal/fault"
)

const (
	// largestScenario is in bytes.
	largestScenario = 1 << 20
	// mostBrackets bounds the nesting that the TOML parser meets.
	mostBrackets = 2000
	// lastSeen is the table in which a saved scenario keeps each input's
	// absolute path, for when its folder has moved and the inputs have not.
	lastSeen = "last-seen"

	backslashAdvice = `between double quotes a backslash starts an escape, so write a Windows path between single quotes ('C:\data\roads.shp') or with forward slashes`
)

// pastedKey matches a key with the no-break spaces that web pages and mail put around it.
var pastedKey = regexp.MustCompile(`(?m)^[ \t\x{a0}]*([\w-]+)[ \t\x{a0}]*=[ \t\x{a0}]*`)

// Read sets what a scenario file holds. It reports all bad keys at once.
func (s *Settings) Read(file string, from Source) error {
	values, meta, err := decode(file)
	if err != nil && exists(file) && !strings.Contains(strings.ToLower(filepath.Base(file)), ".toml") {
		return fault.Inputf("%s is not a scenario file (.toml); name data and folders with flags such as --roads, --population and --plan", file)
	}
	if err != nil {
		return err
	}
	seen, _ := values[lastSeen].(map[string]any)
	var faults []error
	done := map[string]bool{lastSeen: true}
	for _, key := range meta.Keys() {
		name := key[0]
		if done[name] {
			continue
		}
		done[name] = true
		if err := s.readKey(name, values[name], filepath.Dir(file), seen[name], from); err != nil {
			faults = append(faults, fault.Inputf("%s: %s: %w", file, name, err))
		}
	}
	return errors.Join(faults...)
}

func decode(file string) (values map[string]any, meta toml.MetaData, err error) {
	content, err := readText(file)
	if err != nil {
		return nil, meta, err
	}
	if meta, err = toml.Decode(content, &values); err != nil {
		return nil, meta, syntaxError(file, content, err)
	}
	return values, meta, nil
}

func (s *Settings) readKey(name string, value any, dir string, fallback any, from Source) error {
	if _, section := value.(map[string]any); section {
		return fault.Inputf("a scenario has no sections; remove the heading and keep its lines")
	}
	row, _ := s.Lookup(name)
	if path, ok := value.(string); ok && row.isPath(path) {
		if strings.ContainsFunc(path, unicode.IsControl) {
			return fault.Inputf("%q is no path: %s", path, backslashAdvice)
		}
		path = resolve(dir, path)
		if other, ok := fallback.(string); ok && !exists(path) && exists(other) {
			path = other
		}
		value = path
	}
	return s.Set(name, value, from)
}

// isPath reports whether this value of the setting names a file or a folder.
func (row Setting) isPath(value string) bool {
	projection := strings.HasSuffix(row.Name, "crs") && strings.EqualFold(filepath.Ext(value), ".prj")
	return projection || value != "" && (row.Kind == File || row.Kind == Folder)
}

// resolve finds a path that is written in a file in dir, perhaps on another system.
func resolve(dir, path string) string {
	join := func(p string) string {
		if filepath.IsAbs(p) {
			return p
		}
		return filepath.Join(dir, p)
	}
	if exists(join(path)) {
		return join(path)
	}
	return join(filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// readText returns a file's text, saved as UTF-8 or, with its mark, as UTF-16.
func readText(file string) (string, error) {
	f, err := os.Open(file)
	if err != nil {
		return "", fault.Inputf("cannot read the scenario file: %w", err)
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, largestScenario+1))
	if err != nil {
		return "", fault.Inputf("cannot read the scenario file: %w", err)
	}
	if len(data) > largestScenario || bytes.Count(data, []byte("["))+bytes.Count(data, []byte("{")) > mostBrackets {
		return "", fault.Inputf("%s is too large to be a scenario file; it holds settings alone, and the paths of the data", file)
	}
	data, _, err = transform.Bytes(utf.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return "", fault.Inputf("%s is not Unicode text; save the scenario file as UTF-8", file)
	}
	content := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	return pastedKey.ReplaceAllString(content, "$1 = "), nil
}

func syntaxError(file, content string, err error) error {
	var parse toml.ParseError
	if !errors.As(err, &parse) {
		return fault.Inputf("%s: %w", file, err)
	}
	advice := `write one setting a line, with text in straight quotes and a point in numbers: roads = "roads.shp", deviation = 0.3, time-limit = "10m"`
	lines := strings.Split(content, "\n")
	if n := parse.Position.Line; n >= 1 && n <= len(lines) && strings.Contains(lines[n-1], `\`) {
		advice = backslashAdvice
	}
	return fault.Inputf("%s: line %d: %s; %s", file, parse.Position.Line, parse.Message, advice)
}

// Scenario returns a scenario file, to be kept in dir, that repeats a plan made
// with s. It spells out defaults, which a later release may change, but not
// values that follow from the inputs.
func (s *Settings) Scenario(dir string) []byte {
	var body, seen bytes.Buffer
	body.WriteString("# The settings of this plan. Paths are relative to this file.\n")
	for _, row := range s.Table() {
		if row.Transient || !row.For(Plan) || row.Text() == "" || row.Derived != "" && !s.Given(row.Name) {
			continue
		}
		value := row.Value()
		if row.isPath(row.Text()) {
			absolute, relative := locate(row.Text(), dir)
			writeKey(&seen, row.Name, absolute)
			value = relative
		}
		writeKey(&body, row.Name, value)
	}
	return fmt.Appendf(nil, "%s\n# Where to look for an input that is not at the path above.\n[%s]\n%s", &body, lastSeen, &seen)
}

// locate returns a file's absolute path, and its path from dir where there is one.
func locate(file, dir string) (absolute, relative string) {
	absolute, relative = file, file
	if abs, err := filepath.Abs(file); err == nil {
		absolute, relative = abs, abs
	}
	if dir, err := filepath.Abs(dir); err == nil {
		if rel, err := filepath.Rel(dir, absolute); err == nil {
			relative = rel
		}
	}
	return filepath.ToSlash(absolute), filepath.ToSlash(relative)
}

func writeKey(to *bytes.Buffer, name string, value any) {
	if text, ok := value.(string); ok {
		value = strings.ToValidUTF8(text, "?")
	}
	// The encoder fails only on types that no setting has.
	_ = toml.NewEncoder(to).Encode(map[string]any{name: value})
}
