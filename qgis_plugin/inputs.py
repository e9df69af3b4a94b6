"""Turns what a user picked as an input into a file that the program reads.

QGIS writes whatever it understands better than the program: any provider, any
CRS, selections, joins and edits. OSM files and plain tables go through
untouched, because the program reads more from them than QGIS shows.
"""

from __future__ import annotations

import csv
import json
import math
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

_READ_BY_PROGRAM = (
    *(".pbf", ".osm", ".osm.xml", ".osm.gz", ".osm.bz2", ".tntp"),
    *(".csv", ".tsv", ".txt", ".xlsx"),
)
# A larger file, such as the extract of a whole state, is read where it lies.
_COPY_LIMIT_BYTES = 200 * 2**20
_CRS84 = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
_DECIMALS = 9


@dataclass
class FileInput:
    """A file that the program reads as it is."""

    path: Path
    sheet: str = ""

    def write(self, stem: Path, feedback: QgsProcessingFeedback) -> Path:
        """Copy the file to stem plus its ending, and return the path to read."""
        name = self.path.name.lower()
        # A shapefile is several files, and TNTP files find each other by name.
        has_companions = name.endswith((".shp", ".tntp"))
        if has_companions or self.path.stat().st_size > _COPY_LIMIT_BYTES:
            feedback.pushInfo(f"{self.path} is read where it is, not copied.")
            return self.path
        ending = re.search(r"(\.osm)?\.\w+$", name)
        target = stem.with_name(stem.name + (ending[0] if ending else ""))
        shutil.copyfile(self.path, target)
        return target


@dataclass
class LayerInput:
    """Features that QGIS writes out: as GeoJSON, or as CSV if they have no shape."""

    source: QgsProcessingFeatureSource
    transforms: QgsCoordinateTransformContext

    def write(self, stem: Path, feedback: QgsProcessingFeedback) -> Path:
        """Write the features to stem plus an ending, and return that path."""
        is_table = self.source.wkbType() == QgsWkbTypes.Type.NoGeometry
        target = stem.with_suffix(".csv" if is_table else ".geojson")
        write = self._write_csv if is_table else self._write_geojson
        with target.open("w", encoding="utf-8", newline="") as file:
            write(file, self._features(feedback))
        return target

    def _features(self, feedback: QgsProcessingFeedback) -> Iterator[QgsFeature]:
        # The program judges shapes; QGIS would stop at, or skip, an invalid one.
        every = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for feature in self.source.getFeatures(QgsFeatureRequest(), every):
            if feedback.isCanceled():
                return
            yield feature

    def _write_csv(self, file: TextIO, features: Iterator[QgsFeature]) -> None:
        table = csv.writer(file)
        table.writerow(self.source.fields().names())
        table.writerows(map(_plain, feature.attributes()) for feature in features)

    def _write_geojson(self, file: TextIO, features: Iterator[QgsFeature]) -> None:
        crs, names = self.source.sourceCrs(), self.source.fields().names()
        wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        # Without a CRS the coordinates stay as they are, for the program to judge.
        transform = QgsCoordinateTransform(crs, wgs84, self.transforms)
        member = f'"crs":{json.dumps(_CRS84)},' if crs.isValid() else ""
        file.write(f'{{"type":"FeatureCollection",{member}"features":[')
        for row, feature in enumerate(features):
            properties = json.dumps(dict(zip(names, map(_plain, feature.attributes()))), ensure_ascii=False)
            file.write(
                f'{"," if row else ""}\n{{"type":"Feature","properties":{properties},'
                f'"geometry":{self._geometry(feature, transform)}}}'
            )
        file.write("\n]}\n")

    def _geometry(self, feature: QgsFeature, transform: QgsCoordinateTransform) -> str:
        geometry = feature.geometry()
        if geometry.isEmpty():
            return "null"
        geometry.convertToStraightSegment()
        try:
            geometry.transform(transform)
        except QgsCsException as error:
            raise QgsProcessingException(
                f"{self.source.sourceName()}: feature {feature.id()} lies outside "
                f"the layer's coordinate system, {transform.sourceCrs().authid()}. "
                "Set the right one in the layer's properties."
            ) from error
        return str(geometry.asJson(_DECIMALS))


def resolve(
    definition: QgsProcessingParameterDefinition,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    *,
    as_file: bool,
) -> FileInput | LayerInput:
    """Decide how an input reaches the program. Call it where layers may be touched.

    With as_file the user has said how the program should read the file itself.
    """
    value = _whole(parameters[definition.name()], context)
    is_path = isinstance(value, str) and os.path.isfile(value)
    if is_path and (as_file or value.lower().endswith(_READ_BY_PROGRAM)):
        return FileInput(Path(value).absolute())
    layer = value
    if isinstance(value, str):
        layer = QgsProcessingUtils.mapLayerFromString(value, context)
    # Of a file with several layers QGIS would take the first without a word.
    if is_path and not _is_only_layer(layer):
        return FileInput(Path(value).absolute())
    if isinstance(layer, QgsVectorLayer) and (file := _untouched_file(layer)):
        return file
    source = QgsProcessingParameters.parameterAsSource(definition, parameters, context)
    if source is None:
        raise QgsProcessingException(f"{definition.description()}: there is no layer or file {value}.")
    return LayerInput(source, context.transformContext())


def file_of(layer: QgsMapLayer) -> Path | None:
    """Return the file that a layer shows, if it shows one."""
    path = _uri(layer).get("path")
    return Path(path) if path else None


def _uri(layer: QgsMapLayer) -> dict[str, Any]:
    registry = QgsProviderRegistry.instance()
    return dict(registry.decodeUri(layer.providerType(), layer.source()))


def _whole(value: Any, context: QgsProcessingContext) -> Any:
    """Unwrap a value, unless it asks for only some of a layer's features."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        filtered = getattr(value, "filterExpression", "")
        if value.selectedFeaturesOnly or value.featureLimit != -1 or filtered:
            return value
        value = value.source
    if isinstance(value, QgsProperty):
        return value.value(context.expressionContext())[0]
    return value


def _is_only_layer(layer: QgsMapLayer | None) -> bool:
    if not isinstance(layer, QgsVectorLayer):
        return False
    return bool(layer.dataProvider().subLayerCount() <= 1)


def _untouched_file(layer: QgsVectorLayer) -> FileInput | None:
    """Return the OSM file or table behind a layer that shows all of it, unchanged."""
    path, fields = file_of(layer), layer.fields()
    if path is None or not path.name.lower().endswith(_READ_BY_PROGRAM):
        return None
    own = QgsFields.FieldOrigin.OriginProvider
    if (
        layer.providerType() != "ogr"
        or not path.is_file()
        or layer.subsetString()
        or layer.isModified()
        or any(fields.fieldOrigin(i) != own for i in range(fields.count()))
    ):
        return None
    is_osm = layer.storageType() == "OSM"
    if layer.isSpatial() and layer.crs().isValid() and not is_osm:
        return None
    is_workbook = path.suffix.lower() == ".xlsx"
    return FileInput(path, (_uri(layer).get("layerName") or "") if is_workbook else "")


def _plain(value: Any) -> Any:
    """Return an attribute as JSON and CSV can hold it; lists and blobs are dropped."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate)
    return None
