//go:build !unix

package main

import "os"

// peakMB returns 0, which the tables show as not measured.
func peakMB(*os.ProcessState) float64 { return 0 }
