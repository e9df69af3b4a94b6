package cost

import (
	"fmt"
	"slices"

	"evacgis/model/problem"
)

// Need is a group of origins that reach the same shelters, one of which must open.
type Need struct {
	Origins, Shelters []int
}

// Needs groups the origins by the shelters that they reach.
func Needs(in *problem.Instance) []Need {
	var needs []Need
	index := map[string]int{}
	for i, o := range in.Origins {
		shelters := make([]int, len(o.Reach))
		for k, pair := range o.Reach {
			shelters[k] = pair.Shelter
		}
		key := "all"
		if slices.Sort(shelters); len(shelters) < len(in.Shelters) {
			key = fmt.Sprint(shelters)
		}
		k, ok := index[key]
		if !ok {
			k, index[key] = len(needs), len(needs)
			needs = append(needs, Need{Shelters: shelters})
		}
		needs[k].Origins = append(needs[k].Origins, i)
	}
	return needs
}
