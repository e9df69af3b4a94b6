package fault

import (
	"fmt"
	"runtime/debug"
)

// Catch runs f and turns a panic into an error that says whose fault it is.
func Catch(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v\nThis is a fault in evacgis, not in your data. "+
				"Please report it with your command and the lines below.\n%s", cause, debug.Stack())
		}
	}()
	return f()
}
