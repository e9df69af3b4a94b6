package routes

import (
	"context"

	"evacgis/internal/parallel"
	"evacgis/model/problem"
)

// Serves returns, for each row of Study.TrailerSites, the rising rows of the
// shelters that are at most radiusKm away by road, driving from the site.
func (s *Set) Serves(ctx context.Context, radiusKm float64) ([][]int, error) {
	s.servesMu.Lock()
	defer s.servesMu.Unlock()
	if known, ok := s.serves[radiusKm]; ok {
		return known, nil
	}
	net := s.net
	if s.opt.Metric != Distance {
		net = newNetwork(s.study, net.Driving, Distance)
	}
	shelters, sites := s.study.Shelters, s.study.TrailerSites
	servedBy := make([][]int, len(shelters))
	err := parallel.For(ctx, len(shelters), func(j int) {
		if !usable(shelters[j].Place) {
			return
		}
		net.measure(shelters[j].Node, radiusKm*searchMargin, func(km []float64) {
			for l, site := range sites {
				if usable(site.Place) && km[site.Node] < unreached && problem.Within(km[site.Node], radiusKm) {
					servedBy[j] = append(servedBy[j], l)
				}
			}
		})
	})
	if err != nil {
		return nil, err
	}
	serves := make([][]int, len(sites))
	for j, near := range servedBy {
		for _, l := range near {
			serves[l] = append(serves[l], j)
		}
	}
	s.serves[radiusKm] = serves
	return serves, nil
}
