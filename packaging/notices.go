package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"evacgis/internal/highs"
)

const (
	noticesName = "THIRD-PARTY-LICENSES.txt"
	// ownData heads the notices that our own packages carry for others' data.
	ownData = "Data built into evacgis"
)

const noticesIntro = `The evacgis program holds the Go runtime and the data and Go modules below,
each under its own terms.

The library beside it is HiGHS ` + highs.PinnedVersion + `, unchanged from the Python package
highsbox. Its licence is in ` + highs.LicenseName + `. HiGHS takes code from cuPDLP-C
(copyright 2023 COPT-Public), FilereaderLP (Michael Feldmeier) and zstr (Matei
David) under the same MIT terms, and from pdqsort (Orson Peters) under the zlib
licence; THIRD_PARTY_NOTICES.md in its source has the details.
`

var licenseFile = regexp.MustCompile(`(?i)^([a-z0-9]+-)?(licen[cs]e|copying|copyright|notice|patents)([-_][\w-]*)?(\.md|\.txt)?$`)

// notices returns the licences of everything that is linked into a package.
func (j job) notices(ctx context.Context, platform highs.Wheel, pkg string) ([]byte, error) {
	folders, err := j.linked(ctx, platform, pkg)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBufferString(noticesIntro)
	for _, module := range slices.Sorted(maps.Keys(folders)) {
		before := text.Len()
		for _, folder := range folders[module] {
			if err := appendLicenses(text, module, folder); err != nil {
				return nil, err
			}
		}
		if text.Len() == before && module != ownData {
			return nil, fmt.Errorf("%s has no licence file, so it cannot be shipped", module)
		}
	}
	return text.Bytes(), nil
}

// linked returns, by name and version, the modules that pkg uses, with the
// folders that may hold their licences: the module's and its linked packages'.
func (j job) linked(ctx context.Context, platform highs.Wheel, pkg string) (map[string][]string, error) {
	const row = "{{with .Module}}{{if .Main}}" + ownData + "{{else}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}\t{{$.Dir}}{{end}}"
	list, err := j.goTool(ctx, platform, "list", "-deps", "-f", row, pkg)
	if err != nil {
		return nil, err
	}
	goRoot, err := j.goTool(ctx, platform, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	folders := map[string][]string{"Go": {goRoot}}
	if _, err := os.Stat(filepath.Join(goRoot, "LICENSE")); err != nil {
		// Some distributions move Go's licence; the modules of its own project carry the same text.
		folders["Go"] = []string{filepath.Join(goRoot, "src", "vendor", "golang.org", "x", "text")}
	}
	for line := range strings.Lines(list) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		for _, folder := range cells[1:] {
			if !slices.Contains(folders[cells[0]], folder) {
				folders[cells[0]] = append(folders[cells[0]], folder)
			}
		}
	}
	return folders, nil
}

func appendLicenses(text *bytes.Buffer, module, folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.IsDir() || !licenseFile.MatchString(entry.Name()) {
			continue
		}
		data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n%s\n%s: %s\n\n%s\n", strings.Repeat("=", 78), module, entry.Name(), bytes.TrimSpace(data))
	}
	return nil
}
