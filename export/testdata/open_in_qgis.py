"""Open a plan folder in QGIS in each way that a user can, and print as JSON what QGIS made of it."""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsLayerDefinition,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize


def describe(layer: QgsVectorLayer) -> dict:
    """Say how a layer is styled, how many features get a symbol, and what their map tips are."""
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    renderer, drawn, tips = layer.renderer(), 0, []
    if not layer.isSpatial():
        return {"has_tip": bool(layer.mapTipTemplate())}
    render = QgsRenderContext()
    render.setExpressionContext(context)
    renderer.startRender(render, layer.fields())
    for feature in layer.getFeatures():
        context.setFeature(feature)
        render.expressionContext().setFeature(feature)
        drawn += renderer.willRenderFeature(feature, render)
        tips.append(QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context))
    renderer.stopRender(render)
    return {
        "crs": layer.crs().authid(),
        "legend": [item.label() for item in renderer.legendSymbolItems()],
        "aliases": [field.alias() for field in layer.fields() if field.name() != "fid"],
        "has_tip": bool(layer.mapTipTemplate()),
        "drawn": drawn,
        "tips": tips,
    }


def column_colours(layer: QgsVectorLayer, longitude: float, latitude: float) -> list[str]:
    """Draw a layer about a place, and return the colours just north and just south of it."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(100, 100))
    settings.setOutputDpi(96)
    settings.setExtent(QgsRectangle(longitude - 0.001, latitude - 0.001, longitude + 0.001, latitude + 0.001))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return [job.renderedImage().pixelColor(50, y).name() for y in (46, 53)]


def inspect(folder: Path) -> dict:
    """Describe every layer, by way of opening and by name."""
    found = {}
    for definition in sorted(folder.glob("*.qlr")):
        project = QgsProject.instance()
        project.clear()
        QgsLayerDefinition.loadLayerDefinition(str(definition), project, project.layerTreeRoot())
        for layer in project.mapLayers().values():
            name = Path(QgsProviderRegistry.instance().decodeUri("ogr", layer.source())["path"]).stem
            found[f"qlr/{name}"] = describe(layer)
            if name == "arcs":
                found["qlr/arcs"]["sides"] = column_colours(layer, -79.995, 30)
    for path in sorted(folder.glob("*.geojson")):
        found[f"qml/{path.stem}"] = describe(QgsVectorLayer(str(path), "", "ogr"))
        if not path.stem.startswith("check_"):
            found[f"gpkg/{path.stem}"] = describe(
                QgsVectorLayer(f"{folder}/plan.gpkg|layername={path.stem}", "", "ogr")
            )
    return found


if __name__ == "__main__":
    app = QgsApplication([], False)
    app.initQgis()
    print(json.dumps([inspect(Path(name)) for name in sys.argv[1:]]), flush=True)
    os._exit(0)  # QGIS can crash while Python tears its objects down.
