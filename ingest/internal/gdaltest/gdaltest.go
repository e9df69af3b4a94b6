// Package gdaltest runs GDAL's programs for tests that check against them.
package gdaltest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Run returns what a program prints for the given input. Where the program is
// absent the test skips, or fails if CI is set.
func Run(tb testing.TB, stdin, program string, args ...string) string {
	tb.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
		tb.Skipf("skipped: GDAL's %s is not installed", program)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s", program, args, err, &stderr)
	}
	return string(out)
}
