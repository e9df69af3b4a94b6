"""The maps of the layout, with their legend, scale bar and north arrow."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutObject,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsMapLayerStyle,
    QgsProperty,
    QgsPropertyCollection,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsScaleBarSettings,
    QgsSymbol,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from .. import results
from .page import RULE, Box, Page, font

ON_THIS_PAGE = """"shelter_id" = attribute(@atlas_feature, 'shelter_id')"""

# The share of a map's span that is left free on each side, and the least such room.
_BORDER, _BORDER_METRES = 0.07, 150


def add(
    page: Page, name: str, box: Box, layers: list[QgsMapLayer], area: QgsRectangle, miles: bool
) -> QgsLayoutItemMap:
    """Add a map of an area given in degrees, with a scale bar and a north arrow."""
    item = QgsLayoutItemMap(page.layout)
    page.add(item, name, box)
    item.setCrs(results.local_crs(area))
    item.zoomToExtent(_framed(item, area))
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(RULE))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    _scale_bar(page, item, box, miles)
    arrow = QgsLayoutItemPicture(page.layout)
    arrow.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    arrow.setLinkedMap(item)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    page.add(arrow, f"{name}: north", Box(box.x + box.width - 9, box.y + 2, 7, 8))
    item.addLabelBlockingItem(arrow)
    return item


def add_legend(page: Page, bottom: float, layers: list[QgsVectorLayer]) -> QgsLayoutItemLegend:
    """Add a legend across the page, as tall as it has to be, that ends at bottom."""
    legend = QgsLayoutItemLegend(page.layout)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in layers:
        node = root.addLayer(layer)
        for index, entry in enumerate(layer.renderer().legendSymbolItems()):
            if entry.symbol():
                QgsMapLayerLegendUtils.setLegendNodeCustomSymbol(node, index, _plain(entry.symbol()))
        legend.model().refreshLayerLegend(node)
    for style, text in (
        (QgsLegendStyle.Style.Subgroup, font(8, bold=True)),
        (QgsLegendStyle.Style.SymbolLabel, font(7.5)),
    ):
        if hasattr(QgsLegendStyle, "setTextFormat"):  # QGIS 3.30
            legend.rstyle(style).setTextFormat(text)
        else:
            legend.setStyleFont(style, text.toQFont())
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 1.4)
    legend.setSymbolWidth(5)
    legend.setSymbolHeight(3)
    legend.setBoxSpace(0)
    legend.setBackgroundEnabled(False)
    legend.setColumnSpace(6)
    for columns in (4, 3, 2):
        legend.setColumnCount(columns)
        size = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        if size.width() <= page.width:
            break
    page.add(legend, "Legend", Box(0, bottom - size.height(), size.width(), size.height()))
    return legend


def hide_labels(item: QgsLayoutItemMap, layer: QgsVectorLayer) -> None:
    """Draw a layer without its labels on one map."""
    copy = layer.clone()
    copy.setLabelsEnabled(False)
    _restyle(item, layer, copy)


def follow_atlas(item: QgsLayoutItemMap, shelters: QgsVectorLayer, routes: QgsVectorLayer) -> None:
    """Show only the routes to the atlas's shelter, and zoom to them."""
    copy = routes.clone()
    renderer = QgsRuleBasedRenderer.convertFromRenderer(copy.renderer())
    for rule in renderer.rootRule().children():
        own = rule.filterExpression() if rule.filterExpression() and not rule.isElse() else "TRUE"
        rule.setFilterExpression(f"({own}) AND {ON_THIS_PAGE}")
    copy.setRenderer(renderer)
    _restyle(item, routes, copy)

    opened = [shelter for shelter in shelters.getFeatures() if shelter["open"]]
    areas = {shelter["shelter_id"]: shelter.geometry().boundingBox() for shelter in opened}
    for route in routes.getFeatures():
        if route.hasGeometry() and route["shelter_id"] in areas:
            areas[route["shelter_id"]].combineExtentWith(route.geometry().boundingBox())
    extents = {shelter["number"]: _framed(item, areas[shelter["shelter_id"]]) for shelter in opened}
    sides = QgsLayoutObject.DataDefinedProperty
    for side, edge in (
        (sides.MapXMin, QgsRectangle.xMinimum),
        (sides.MapXMax, QgsRectangle.xMaximum),
        (sides.MapYMin, QgsRectangle.yMinimum),
        (sides.MapYMax, QgsRectangle.yMaximum),
    ):
        cases = " ".join(f'WHEN "number" = {number} THEN {edge(extent):.0f}' for number, extent in extents.items())
        item.dataDefinedProperties().setProperty(side, QgsProperty.fromExpression(f"CASE {cases} END"))


def _framed(item: QgsLayoutItemMap, area: QgsRectangle) -> QgsRectangle:
    """Return an area given in degrees as an extent of the map, with a border."""
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    extent = QgsCoordinateTransform(degrees, item.crs(), item.layout().project()).transformBoundingBox(area)
    extent.grow(max(_BORDER * max(extent.width(), extent.height()), _BORDER_METRES))
    return extent


def _restyle(item: QgsLayoutItemMap, layer: QgsVectorLayer, like: QgsVectorLayer) -> None:
    style = QgsMapLayerStyle()
    style.readFromLayer(like)
    item.setLayerStyleOverrides({layer.id(): style.xmlData()})
    item.setKeepLayerStyles(True)


def _scale_bar(page: Page, item: QgsLayoutItemMap, box: Box, miles: bool) -> None:
    bar = QgsLayoutItemScaleBar(page.layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(item)
    units = QgsUnitTypes.DistanceUnit
    bar.setUnits(units.DistanceMiles if miles else units.DistanceKilometers)
    bar.setUnitLabel("mi" if miles else "km")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    bar.setMinimumBarWidth(16)
    bar.setMaximumBarWidth(50)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(font(7))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 200))
    page.add(bar, f"{item.id()}: scale", Box(box.x + 2, box.y + box.height - 9, 20, 7))
    item.addLabelBlockingItem(bar)


def _plain(symbol: QgsSymbol) -> QgsSymbol:
    """Return a symbol without what it takes from a feature, since a legend has none."""
    plain = symbol.clone()
    for index in range(plain.symbolLayerCount()):
        plain.symbolLayer(index).setDataDefinedProperties(QgsPropertyCollection())
    return plain
