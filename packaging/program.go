package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"evacgis/internal/highs"
)

const mainPackage = "./cmd/evacgis"

// programFiles returns the program for a platform, HiGHS, and the licences of
// all that is in them. HiGHS is one library: it links nothing else of its wheel.
func (j job) programFiles(ctx context.Context, platform highs.Wheel) (files, error) {
	dir, err := os.MkdirTemp("", "evacgis-dist-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	name := "evacgis"
	if platform.OS == "windows" {
		name += ".exe"
	}
	_, err = j.goTool(ctx, platform, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w",
		"-o", filepath.Join(dir, name), mainPackage)
	if err != nil {
		return nil, err
	}
	if err := platform.Install(ctx, dir); err != nil {
		return nil, err
	}
	program, err := collect(dir, isShipped, ".")
	if err != nil {
		return nil, err
	}
	program[name] = file{data: program[name].data, executable: true}
	notices, err := j.notices(ctx, platform, mainPackage)
	program[noticesName] = file{data: notices}
	return program, err
}

// goTool runs the go command for a platform and returns what it prints.
func (j job) goTool(ctx context.Context, platform highs.Wheel, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = j.root, &stderr
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+platform.OS, "GOARCH="+platform.Arch)
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
