"""One page of the layout, and the kinds of item on it. Lengths are millimetres."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutMultiFrame,
    QgsLayoutObject,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLayoutTableStyle,
    QgsPrintLayout,
    QgsProperty,
    QgsTextFormat,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

PAPERS = {"Letter": (215.9, 279.4), "A4": (210.0, 297.0)}
MARGIN = 13.0
_POINT = 25.4 / 72
# A table's row is a little lower than this, in any font.
ROW_HEIGHT = 5.4

INK, MUTED, RULE, PALE, ALERT = "#1d2733", "#66717d", "#c9ced4", "#f1f4f7", "#d7191c"

LEFT, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight


class Box(NamedTuple):
    """A place on a page, from the left margin and the top edge."""

    x: float
    y: float
    width: float
    height: float


class Column(NamedTuple):
    """A table's column, with its share of the table's width."""

    heading: str
    expression: str
    share: float
    alignment: Qt.AlignmentFlag = RIGHT


def local_paper() -> str:
    """Return the paper that is usual where the user is."""
    country = QLocale.system().name().partition("_")[2]
    return "Letter" if country in ("", "US", "CA", "MX", "PH") else "A4"


def font(points: float, colour: str = INK, *, bold: bool = False) -> QgsTextFormat:
    """Return a text format in the layout's one typeface."""
    face = QFont("Arial")
    face.setStyleHint(QFont.StyleHint.SansSerif)
    face.setBold(bold)
    text_format = QgsTextFormat()
    text_format.setFont(face)
    text_format.setNamedStyle("Bold" if bold else "")
    text_format.setSize(points)
    text_format.setColor(QColor(colour))
    return text_format


def bold_to_fit(points: float, texts: list[str], width: float) -> QgsTextFormat:
    """Return a bold format of at most this size, in which each text takes one line of this width."""
    # A label drops what does not fit, and where there is no Arial a wider face stands in.
    face, pixels = font(points, bold=True).font(), 100
    face.setPixelSize(pixels)
    ems = max(QFontMetricsF(face).horizontalAdvance(f"{text} ") for text in texts) / pixels
    return font(min(points, width / _POINT / ems), bold=True)


def literal(text: str) -> str:
    """Return label text that shows as it is: QGIS would run what is in [% %]."""
    return text.replace("[%", "[\u2060%")


class Page:
    """A new last page of a layout."""

    def __init__(self, layout: QgsPrintLayout, paper: str, *, once: bool) -> None:
        """With once, the atlas prints the page only before its first shelter."""
        self.layout = layout
        width, height = PAPERS[paper]
        self.width, self.bottom = width - 2 * MARGIN, height - MARGIN
        self.number = layout.pageCollection().pageCount()
        page = QgsLayoutItemPage(layout)
        page.setPageSize(QgsLayoutSize(width, height))
        if once:
            page.dataDefinedProperties().setProperty(
                QgsLayoutObject.DataDefinedProperty.ExcludeFromExports,
                QgsProperty.fromExpression("@atlas_featurenumber > 1"),
            )
        layout.pageCollection().addPage(page)

    def add(self, item: QgsLayoutItem, name: str, box: Box) -> None:
        """Put an item on the page, under a name that the layout designer shows."""
        item.setId(name)
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(box.width, box.height))
        item.attemptMove(QgsLayoutPoint(MARGIN + box.x, box.y), page=self.number)

    def label(self, name: str, text: str, box: Box, style: QgsTextFormat) -> QgsLayoutItemLabel:
        """Add a label, in whose text [% %] holds expressions."""
        label = QgsLayoutItemLabel(self.layout)
        label.setText(text)
        if hasattr(label, "setTextFormat"):  # QGIS 3.24
            label.setTextFormat(style)
        else:
            label.setFont(style.toQFont())
            label.setFontColor(style.color())
        label.setMargin(0)
        label.setHAlign(LEFT)
        self.add(label, name, box)
        return label

    def figures(self, y: float, figures: list[tuple[str, str]], widest: str = "") -> None:
        """Add a row of key figures, each a value over its caption. For values that are expressions, give the widest."""
        step = self.width / len(figures)
        style = bold_to_fit(15, [widest] if widest else [value for value, _ in figures], step - 2)
        for i, (value, caption) in enumerate(figures):
            name = caption.partition("\n")[0]
            self.label(name, value, Box(i * step, y, step - 2, 7), style)
            self.label(f"{name} (caption)", caption, Box(i * step, y + 7, step - 1, 8), font(7.5, MUTED))

    def table(
        self, layer: QgsVectorLayer, columns: list[Column], where: str, order: str
    ) -> QgsLayoutItemAttributeTable:
        """Return a table of a layer's features, as wide as the page, with no frame yet."""
        table = QgsLayoutItemAttributeTable.create(self.layout)
        self.layout.addMultiFrame(table)
        table.setVectorLayer(layer)
        table.setFilterFeatures(True)
        table.setFeatureFilter(where)
        padding = 1.1
        room = self.width - 2 * padding * len(columns) - 1
        table.setColumns([_column(column, room * column.share) for column in columns])
        by = QgsLayoutTableColumn()
        by.setAttribute(order)
        by.setSortOrder(Qt.SortOrder.AscendingOrder)
        table.setSortColumns([by])
        # QGIS 3.22 crashes if it measures the old rows against the new columns.
        table.refreshAttributes()
        table.setCellMargin(padding)
        table.setHeaderTextFormat(font(8, bold=True))
        table.setContentTextFormat(font(8))
        table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
        table.setResizeMode(QgsLayoutMultiFrame.ResizeMode.UseExistingFrames)
        table.setVerticalGrid(False)
        table.setGridColor(QColor(RULE))
        table.setGridStrokeWidth(0.1)
        heading = QgsLayoutTableStyle()
        heading.enabled, heading.cellBackgroundColor = True, QColor(PALE)
        table.setCellStyle(QgsLayoutTable.CellStyleGroup.HeaderRow, heading)
        return table

    def frame(self, table: QgsLayoutItemAttributeTable, name: str, y: float) -> int:
        """Let a table fill the page from y to the footer, and return the rows that fit."""
        box = Box(0, y, self.width, self.bottom - 6 - y)
        frame = QgsLayoutFrame(self.layout, table)
        table.addFrame(frame, False)
        self.add(frame, name, box)
        return int(box.height / ROW_HEIGHT) - 1

    def footer(self, text: str) -> None:
        """Add the small print."""
        self.label("Footer", literal(text), Box(0, self.bottom - 4, self.width, 7), font(6.5, MUTED))


def _column(column: Column, width: float) -> QgsLayoutTableColumn:
    made = QgsLayoutTableColumn(column.heading)
    made.setAttribute(column.expression)
    made.setWidth(width)
    made.setHAlignment(column.alignment)
    return made
