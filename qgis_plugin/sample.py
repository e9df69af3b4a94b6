"""The sample town: its inputs as layers, and its settings as parameters."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject, QgsVectorLayer

from . import about, scenario, settings

GROUP = "Sample town: inputs"

_TOWN = Path("samples", "town")


def load(project: QgsProject) -> dict[str, Any]:
    """Add the sample's inputs to a project, and return the parameters that plan it."""
    # In a checkout the samples lie beside the plugin's folder.
    source = next(filter(Path.is_dir, (about.HOME / _TOWN, about.HOME.parent / _TOWN)))
    # On Windows a file open in QGIS would stop the plugin from being upgraded.
    folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()), "town")
    shutil.copytree(source, folder)

    root = project.layerTreeRoot()
    if earlier := root.findGroup(GROUP):
        earlier.parent().removeChildNode(earlier)
    group = root.addGroup(GROUP)
    table, parameters = settings.of("plan"), {}
    for name, value in scenario.read(folder / scenario.FILE_NAME).items():
        setting = table[name]
        if setting.type == "file":
            layer = _layer(folder / value, name)
            project.addMapLayer(layer, False)
            group.insertLayer(0, layer)
            value = layer.id()
        elif setting.type == "choice":
            value = setting.choices.index(value)
        parameters[setting.parameter] = value
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    return parameters


def _layer(path: Path, role: str) -> QgsVectorLayer:
    source = f"{path}|layername=lines" if path.suffix == ".osm" else str(path)
    return QgsVectorLayer(source, f"Sample {role.replace('-', ' ')}", "ogr")
