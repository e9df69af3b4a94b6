// Package fault sorts errors into the few classes that have an exit code.
package fault

import (
	"context"
	"errors"
	"fmt"
)

// Exit codes of the command line.
const (
	ExitOther       = 1
	ExitInput       = 2
	ExitInfeasible  = 3
	ExitSolver      = 4
	ExitInterrupted = 130
)

type classed struct {
	code int
	error
}

func (c classed) Unwrap() error { return c.error }

// Inputf reports bad input or usage. The message names the file, the record,
// the cause and the next step.
func Inputf(format string, args ...any) error {
	return classed{ExitInput, fmt.Errorf(format, args...)}
}

// Infeasiblef reports that no plan can meet the settings.
func Infeasiblef(format string, args ...any) error {
	return classed{ExitInfeasible, fmt.Errorf(format, args...)}
}

// Solverf reports that HiGHS is missing or has failed.
func Solverf(format string, args ...any) error {
	return classed{ExitSolver, fmt.Errorf(format, args...)}
}

// Interruptedf reports that the user stopped a command before it had a result.
func Interruptedf(format string, args ...any) error {
	return classed{ExitInterrupted, fmt.Errorf(format, args...)}
}

// ExitCode returns the exit code for err, 0 for nil.
func ExitCode(err error) int {
	var c classed
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return ExitInterrupted
	case errors.As(err, &c):
		return c.code
	}
	return ExitOther
}
