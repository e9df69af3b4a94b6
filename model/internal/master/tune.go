package master

import (
	"os"
	"strconv"
)

// Tune is temporary.
func Tune(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("T_"+name), 64); err == nil {
		return v
	}
	return def
}

var tUB, tMulti = Tune("UB", 2), int(Tune("MULTI", 4))
