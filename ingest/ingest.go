// Package ingest turns road, population, site and hazard files into a
// graph.Study: a directed network with the people and sites snapped to it.
package ingest

import (
	"context"
	"errors"

	"evacgis/ingest/graph"
)

// Load reads the files that opt names.
func Load(ctx context.Context, opt Options) (*graph.Study, error) {
	return nil, errors.ErrUnsupported
}
