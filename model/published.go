package model

import (
	"evacgis/internal/fault"
	"evacgis/model/internal/cost"
)

func published(_ *cost.Table, opt Options) (method, error) {
	return nil, fault.Inputf("--method %s is not built yet", opt.Method)
}
