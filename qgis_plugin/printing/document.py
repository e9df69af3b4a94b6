"""What the pages say, and how they become a PDF."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsFeedback,
    QgsLayerTreeLayer,
    QgsLayoutExporter,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
)

from .. import results, summary
from . import maps
from .page import ALERT, LEFT, MUTED, ROW_HEIGHT, Box, Column, Page, bold_to_fit, font, literal

_NEEDED = ("shelters", "routes")
# The backdrop needs no legend.
_PLAIN = ("streets", "water", "waterways")
_MAP_TOP = 51.0
_ROWS_UNDER_A_MAP = 10
_NO_CAPACITY = "not recorded"


def _people(field: str, absent: str = "") -> str:
    return f"""coalesce(format_number(to_real("{field}"), 0), '{absent}')"""


def _short(text: str, most: int) -> str:
    return f"if(length({text}) > {most}, left({text}, {most - 1}) || '…', {text})"


_SHELTER_NAME = """coalesce(nullif(to_string("name"), ''), "label")"""
_SHELTER_COLUMNS = [
    Column("No.", "number", 0.04),
    Column("Shelter", _short(_SHELTER_NAME, 36), 0.35, LEFT),
    Column("Expected", _people("evacuees_nominal"), 0.09),
    Column("Worst case", _people("evacuees_worst"), 0.1),
    Column("At most", _people("evacuees_peak"), 0.08),
    Column("Capacity", _people("capacity", _NO_CAPACITY), 0.11),
    Column("Over capacity", f"""if("capacity" IS NULL, '', {_people("overflow_worst")})""", 0.13),
    Column("Kits short", _people("unmet_worst"), 0.1),
]
_SHELTER_FIGURES = [
    (f"[% {_people('evacuees_nominal')} %]", "people expected"),
    (f"[% {_people('evacuees_worst')} %]", "in the plan's worst case"),
    (f"[% {_people('evacuees_peak')} %]", "at most, in any case"),
    (f"[% {_people('capacity', _NO_CAPACITY)} %]", "capacity"),
    (f"[% {_people('unmet_worst')} %]", "kits short, worst case"),
]


def build(project: QgsProject, folder: Path, paper: str) -> QgsPrintLayout:
    """Lay out the plan in a folder as the project shows it, loading it if need be."""
    plan = summary.read(folder)
    root = project.layerTreeRoot()
    if not all(name in results.by_name(root.findLayers(), folder) for name in _NEEDED):
        results.add(project, results.Result(folder, "Evacuation plan", [folder / results.PLAN_LAYERS], ""))
    document = _Document(project, plan, results.by_name(root.findLayers(), folder), paper)
    document.overview()
    document.atlas()
    return document.layout


def keep(layout: QgsPrintLayout) -> None:
    """Add a layout to its project, beside any that the user may have edited."""
    manager, name = layout.project().layoutManager(), layout.name()
    number = 1
    while manager.layoutByName(layout.name()):
        number += 1
        layout.setName(f"{name} ({number})")
    manager.addLayout(layout)


def export(layout: QgsPrintLayout, pdf: Path, feedback: QgsFeedback) -> None:
    """Write the overview and every shelter's page to one PDF, whole or not at all."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    settings.forceVectorOutput = True
    settings.appendGeoreference = False
    partial = pdf.with_name(f".partial-{pdf.name}")
    try:
        pdf.parent.mkdir(parents=True, exist_ok=True)
        outcome, error = QgsLayoutExporter.exportToPdf(layout.atlas(), str(partial), settings, feedback)
        if feedback.isCanceled():
            raise QgsProcessingException("Printing was cancelled.")
        if outcome != QgsLayoutExporter.ExportResult.Success:
            raise OSError(error or "QGIS could not print it")
        partial.replace(pdf)
    except OSError as error:
        raise QgsProcessingException(
            f"{pdf} was not written ({error}). Close it in other programs, or choose another place."
        ) from error
    finally:
        if partial.is_file():
            partial.unlink()


class _Document:
    def __init__(
        self, project: QgsProject, plan: summary.Summary, nodes: dict[str, QgsLayerTreeLayer], paper: str
    ) -> None:
        self._project, self._plan, self._paper = project, plan, paper
        self._layers = {name: node.layer() for name, node in nodes.items()}
        self._shown = [name for name, node in nodes.items() if node.itemVisibilityChecked()]
        self._area = results.extent(list(self._layers.values())) or self._layers["shelters"].extent()
        self._miles = plan["settings"].get("units") != "km"
        self._title = literal(plan["settings"].get("title") or "Evacuation plan")
        self.layout = QgsPrintLayout(project)
        self.layout.setName(self._title)

    def overview(self) -> None:
        """Add the first page, and as many more as the table of shelters takes."""
        plan, left = self._plan, len(self._plan["open_shelters"])
        page = self._page(once=True)
        page.label("Title", self._title, Box(0, 12, page.width, 10), bold_to_fit(20, [self._title], page.width))
        page.label("Proof", self._standing(), Box(0, 22, page.width, 5), font(9, MUTED))
        page.label(
            "Shortfalls", " ".join(summary.shortfalls(plan)), Box(0, 27, page.width, 8), font(9, ALERT, bold=True)
        )
        page.figures(36, self._key_figures())

        shelters, is_short = self._layers["shelters"], left <= _ROWS_UNDER_A_MAP
        table_top = page.bottom - 7 - ((left + 1) * ROW_HEIGHT if is_short else -2)
        listed = [self._layers[name] for name in self._shown if name not in _PLAIN]
        legend = maps.add_legend(page, table_top - 4, [layer for layer in listed if layer.featureCount() > 0])
        box = Box(0, _MAP_TOP, page.width, legend.pagePos().y() - 2 - _MAP_TOP)
        item = maps.add(page, "Plan", box, self._map_layers(self._shown), self._area, self._miles)
        legend.setLinkedMap(item)

        table = page.table(shelters, _SHELTER_COLUMNS, '"open"', "number")
        table.setMaximumNumberOfFeatures(left)
        if is_short:
            left -= page.frame(table, "Shelters", table_top)
        else:
            # So many names would cover the map; the numbers lead to the table.
            maps.hide_labels(item, shelters)
        while left > 0:
            page = self._page(once=True)
            page.label(
                "Heading", "Shelters, by their number on the map", Box(0, 12, page.width, 8), font(13, bold=True)
            )
            left -= page.frame(table, "Shelters", 22)
        table.refreshAttributes()

    def atlas(self) -> None:
        """Add the page that is printed for each open shelter."""
        atlas, routes = self.layout.atlas(), self._layers["routes"]
        atlas.setCoverageLayer(self._layers["shelters"])
        atlas.setFilterFeatures(True)
        atlas.setFilterExpression('"open"')
        atlas.setSortFeatures(True)
        atlas.setSortExpression('"number"')
        atlas.setPageNameExpression(_SHELTER_NAME)
        atlas.setEnabled(True)

        page = self._page(once=False)
        heading = f'[% "number" %]. [% {_short(_SHELTER_NAME, 56)} %]'
        page.label("Shelter", heading, Box(0, 12, page.width, 10), font(16, bold=True))
        page.label(
            "Subtitle", f'{self._title}. Shelter id [% "shelter_id" %].', Box(0, 21, page.width, 8), font(9, MUTED)
        )
        page.figures(30, _SHELTER_FIGURES, widest=_NO_CAPACITY)

        rows = _ROWS_UNDER_A_MAP
        table_top = page.bottom - 7 - (rows + 1) * ROW_HEIGHT
        names = [name for name in self._layers if name == "routes" or (name in self._shown and name != "arcs")]
        box = Box(0, 45, page.width, table_top - 9 - 45)
        item = maps.add(page, "Routes", box, self._map_layers(names), self._area, self._miles)
        maps.follow_atlas(item, self._layers["shelters"], routes)
        # Counted here, because aggregate() finds only the layers of the open project, and qgis_process has none.
        counts = Counter(route["shelter_id"] for route in routes.getFeatures())
        cases = "".join(
            f"""WHEN "number" = {shelter["number"]} THEN 'The {rows} busiest of {count} routes' """
            for shelter in self._layers["shelters"].getFeatures()
            if (count := counts[shelter["shelter_id"]]) > rows
        )
        subject = f"[% CASE {cases}ELSE 'Routes' END %]" if cases else "Routes"
        heading = f"{subject} to this shelter. The report has directions for all."
        page.label("Heading", heading, Box(0, table_top - 5.5, page.width, 5), font(9, bold=True))
        table = page.table(routes, self._route_columns(), maps.ON_THIS_PAGE, '-"evacuees_nominal"')
        table.setMaximumNumberOfFeatures(rows)
        page.frame(table, "Routes to this shelter", table_top)

    def _page(self, *, once: bool) -> Page:
        page = Page(self.layout, self._paper, once=once)
        credits = {right for layer in self._layers.values() for right in layer.metadata().rights()}
        notes = [
            "Worst case: the one turnout that is worst for the plan as a whole. At most: the most in any turnout "
            "allowed for.",
            "The time to clear covers shelter-bound traffic and is no simulation. The report lists the assumptions.",
            f"Made with evacgis {self._plan['version']}.",
        ]
        page.footer(" ".join([*notes, *sorted(credits)]))
        return page

    def _map_layers(self, names: list[str]) -> list[QgsMapLayer]:
        """Return these layers of the plan, over any base map that the project shows."""
        shown = self._project.layerTreeRoot().checkedLayers()
        base = [layer for layer in shown if layer.providerType() in ("wms", "gdal", "arcgismapserver")]
        return [*(self._layers[name] for name in names), *base]

    def _standing(self) -> str:
        people = self._plan["population"]
        parts = [summary.proof(self._plan)]
        if self._plan["status"] in ("interrupted", "time_limit"):
            parts.append("The search was stopped early.")
        if people["outside"] >= summary.TRACE:
            parts.append(f"{summary.count(people['outside'])} residents are outside the study area.")
        return " ".join(parts)

    def _key_figures(self) -> list[tuple[str, str]]:
        plan, worst = self._plan, self._plan["worst_case"]
        clear, most = (summary.duration(60 * case["clearance"]["hours"]) for case in (worst, plan["peak"]))
        return [
            (summary.count(len(plan["open_shelters"])), "shelters open"),
            (summary.count(plan["nominal"]["evacuees"]), "evacuees expected"),
            (summary.count(worst["evacuees"]), "evacuees, worst case"),
            (summary.count(sum(site["trailers"] for site in plan["trailers"] or [])), "relief trailers"),
            (summary.duration(worst["travel_minutes"]["longest"]), "longest trip, worst case"),
            (clear, "to clear, worst case" + ("" if most == clear else f"\nat most {most}")),
        ]

    def _route_columns(self) -> list[Column]:
        unit, km = ("Miles", 1.609344) if self._miles else ("Km", 1)
        return [
            Column("From area", _short('to_string("origin_id")', 24), 0.24, LEFT),
            Column("Share of its evacuees", """format_number(100 * "share", 0) || '%'""", 0.19),
            Column("Expected", _people("evacuees_nominal"), 0.12),
            Column("Worst case", _people("evacuees_worst"), 0.13),
            Column(unit, f'format_number("length_km" / {km}, 1)', 0.11),
            Column("Minutes, worst case", 'format_number("minutes_worst", 1)', 0.21),
        ]
