// Bench measures the evacgis binary and prints Markdown tables. Run it from the
// module's root, on a quiet machine:
//
//	go run ./bench [flags] [section ...]
//
// It exits with 1 if a run fails or gives a wrong answer. A missed target is
// shown in its table and is no failure.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

type section struct {
	name, title string
	// onRequest keeps a section out of a run that names none.
	onRequest bool
	run       func(*bench, context.Context) error
}

var sections = []section{
	{"targets", "Speed targets at county scale, with spopt and OSMnx beside them", false, (*bench).targets},
	{"capacity", "Plans that fit the shelters", false, (*bench).capacityRows},
	{"hard", "Settings that are hard to prove", false, (*bench).hardRows},
	{"draws", "Sixty seeded draws of place and settings", false, (*bench).draws},
	{"other-draws", "Thirty further draws, on which nothing was tuned", false, (*bench).otherDraws},
	{"clearance", "Clearance times against closed forms and SUMO, and their speed", false, (*bench).clearance},
	{"what-if", "A closure on a saved plan", false, (*bench).whatIf},
	{"stress", "The stress test's speed, and what its screening misses", false, (*bench).stress},
	{"ingest", "Ingest at one and ten times the size", false, (*bench).ingest},
	{"route-cap", "Plan quality with 1, 3 and 6 routes a pair", false, (*bench).routeCap},
	{"p-median", "Columbus: our plan against p-median sites and shortest routes", false, (*bench).rival},
	{"sioux-falls", "Sioux Falls against its known optima", false, (*bench).siouxFalls},
	{"paper", "The paper's experiments, with auto, pb and rp side by side", true, (*bench).paper},
	{"inputs", "Generated inputs, and the commands that plan them", true, (*bench).inputs},
}

// ownData names the sections that need nothing but a clone.
var ownData = []string{"ingest", "sioux-falls", "paper"}

// bench holds the settings of one series of measurements.
type bench struct {
	bin, data, dir string
	only           *regexp.Regexp
	maxTime        time.Duration
	factor         float64
	// failures lists the runs that failed or gave a wrong answer.
	failures []error
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := runAll(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runAll(ctx context.Context) error {
	b := parseFlags()
	chosen, err := choose(flag.Args())
	if err != nil {
		return err
	}
	for _, s := range chosen {
		if _, err := os.Stat(b.data); err != nil && !slices.Contains(ownData, s.name) {
			return fmt.Errorf("section %s needs the public data that docs/data.md lists; give its folder with -data: %w", s.name, err)
		}
	}
	if b.bin == "" {
		if b.bin, err = b.build(ctx); err != nil {
			return err
		}
	}
	fmt.Printf("Measured on %s/%s, %d cores, %s.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if b.maxTime > 0 {
		fmt.Printf("Every run was cut to %v.\n", b.maxTime)
	}
	for _, s := range chosen {
		fmt.Printf("\n## %s\n", s.title)
		if err := s.run(b, ctx); err != nil {
			b.failures = append(b.failures, fmt.Errorf("%s: %w", s.name, err))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return errors.Join(b.failures...)
}

func parseFlags() *bench {
	b := &bench{only: regexp.MustCompile("")}
	flag.StringVar(&b.bin, "bin", "", "evacgis binary to measure (default: build this checkout)")
	flag.StringVar(&b.data, "data", filepath.Join("..", "shared", "data"), "folder of the public data")
	flag.StringVar(&b.dir, "dir", filepath.Join("out", "bench"), "folder for generated inputs and plans")
	flag.DurationVar(&b.maxTime, "max-time", 0, "cut every run's time limit to this, for a quick look")
	flag.Float64Var(&b.factor, "factor", 100, "paper: pb and rp get this many times the default method's time")
	flag.Func("only", "measure only the cases whose name matches this `regexp`, in any letter case", func(text string) (err error) {
		b.only, err = regexp.Compile("(?i)" + text)
		return err
	})
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: go run ./bench [flags] [section ...]\n\nSections (* runs only when named):")
		for _, s := range sections {
			fmt.Fprintf(os.Stderr, "  %-13s %s\n", s.name+pick(s.onRequest, " *", ""), s.title)
		}
		fmt.Fprintln(os.Stderr, "\nFlags:")
		flag.PrintDefaults()
	}
	flag.Parse()
	return b
}

func choose(names []string) ([]section, error) {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return s.onRequest }), nil
	}
	var chosen []section
	for _, name := range names {
		at := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if at < 0 {
			return nil, fmt.Errorf("there is no section %q; flags go before the sections, and -h lists both", name)
		}
		chosen = append(chosen, sections[at])
	}
	return chosen, nil
}

// build compiles the binary as it is released, and has it find or fetch HiGHS so
// that no measurement includes a download.
func (b *bench) build(ctx context.Context) (string, error) {
	bin, err := filepath.Abs(filepath.Join(b.dir, pick(runtime.GOOS == "windows", "evacgis.exe", "evacgis")))
	if err != nil {
		return "", err
	}
	if err := tool(ctx, "go", "build", "-o", bin, "./cmd/evacgis"); err != nil {
		return "", err
	}
	return bin, tool(ctx, bin, "doctor")
}

// tool runs a command that is not measured, and shows its output only if it fails.
func tool(ctx context.Context, name string, args ...string) error {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, out)
	}
	return nil
}
