package fault

import (
	"strings"
	"testing"
)

func TestPanicBecomesAnError(t *testing.T) {
	err := Catch(func() error { panic("index out of range") })
	if ExitCode(err) != ExitOther || !strings.HasPrefix(err.Error(), "internal error: index out of range\nThis is a fault in evacgis") {
		t.Errorf("got %v", err)
	}
}
