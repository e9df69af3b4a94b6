package main

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"evacgis/internal/release"
)

const (
	pluginStem = "evacgis-qgis-" + release.Version
	// pluginFolder is the name under which QGIS installs and imports the plugin.
	pluginFolder = "evacgis"
	metadataName = "metadata.txt"
)

// contactKeys are the entries of metadata.txt that the official plugin
// repository requires and that only whoever publishes the plugin knows. Each is
// taken from the variable PLUGIN_ plus its name in capitals.
var contactKeys = []string{"email", "homepage", "repository", "tracker"}

// pluginFiles returns the plugin with its licence and its sample, and no binaries.
func (j job) pluginFiles() (files, error) {
	plugin, err := collect(filepath.Join(j.root, "qgis_plugin"), isShipped, ".")
	if err != nil {
		return nil, err
	}
	rest, err := collect(j.root, isShipped, "LICENSE", "samples/town")
	if err != nil {
		return nil, err
	}
	maps.Copy(plugin, rest)
	metadata, err := j.metadata(plugin[metadataName].data)
	plugin[metadataName] = file{data: metadata}
	return plugin, err
}

// metadata checks the plugin's version and adds the publisher's contact details.
func (j job) metadata(source []byte) ([]byte, error) {
	text := bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n"))
	if !bytes.Contains(text, []byte("\nversion="+release.Version+"\n")) {
		return nil, fmt.Errorf("qgis_plugin/%s must say version=%s, as the program does", metadataName, release.Version)
	}
	var unset []string
	for _, key := range contactKeys {
		variable := "PLUGIN_" + strings.ToUpper(key)
		value := strings.TrimSpace(j.getenv(variable))
		switch {
		case value == "":
			unset = append(unset, variable)
		case strings.ContainsAny(value, "\r\n"):
			return nil, fmt.Errorf("%s must be one line", variable)
		default:
			// QGIS reads the file with Python's configparser, where % starts a reference.
			text = fmt.Appendf(text, "%s=%s\n", key, strings.ReplaceAll(value, "%", "%%"))
		}
	}
	if len(unset) > 0 {
		fmt.Fprintf(j.log, "The zips install as they are. To upload one to the official plugin repository, first set %s.\n",
			strings.Join(unset, ", "))
	}
	return text, nil
}
