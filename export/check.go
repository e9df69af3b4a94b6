package export

import (
	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/export/internal/layers"
	"evacgis/export/internal/qgis"
)

const (
	surveyFile          = "check.json"
	checkDefinitionFile = "check.qlr"
)

// Check writes layers that show how the inputs were read, and returns what it
// put in check.json. The run needs no Instance and no Result.
func Check(dir string, run Run) (Survey, error) {
	survey, list := facts.NewSurvey(run), layers.Check(run)
	seal := folder.JSON(surveyFile, "  ", func() any { return survey })
	seal.Seal = true
	files := append(layerFiles(list), folder.Bytes(checkDefinitionFile, []byte(qgis.QLR("Input check", list))), seal)
	if err := CheckFolder.at(dir).Write(files); err != nil {
		return Survey{}, err
	}
	return survey, nil
}
