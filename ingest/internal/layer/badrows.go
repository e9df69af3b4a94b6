package layer

import (
	"fmt"
	"strings"

	"evacgis/internal/fault"
)

const maxListedRows = 20

// BadRows collects a file's faulty rows, so that one error lists them all.
type BadRows struct {
	File string

	listed []string
	count  int
}

// Addf notes a fault in the row that record locates.
func (b *BadRows) Addf(record, format string, args ...any) {
	if b.count++; b.count <= maxListedRows {
		b.listed = append(b.listed, fmt.Sprintf("%s: %.300s", record, fmt.Sprintf(format, args...)))
	}
}

// Len returns the number of faults noted.
func (b *BadRows) Len() int { return b.count }

// Err returns nil if no fault was noted. Otherwise it lists the first of them,
// counts the rest and ends with next, the step that mends them.
func (b *BadRows) Err(next string) error {
	switch b.count {
	case 0:
		return nil
	case 1:
		return fault.Inputf("%s, %s; %s", b.File, b.listed[0], next)
	}
	list := strings.Join(b.listed, "\n  ")
	if more := b.count - len(b.listed); more > 0 {
		list += fmt.Sprintf("\n  and %d more", more)
	}
	return fault.Inputf("%s has %d faults:\n  %s\n%s", b.File, b.count, list, next)
}
