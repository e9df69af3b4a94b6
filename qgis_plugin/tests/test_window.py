"""The menu's actions, in a stand-in for QGIS's main window."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import SIOUX_INPUTS, pdf_pages, run, wait_until


@pytest.fixture
def qgis_window(project, monkeypatch, tmp_path):
    from evacgis import window
    from qgis.gui import QgsMapCanvas, QgsMessageBar
    from qgis.PyQt.QtWidgets import QMainWindow, QPushButton

    main = QMainWindow()
    menu, bar, canvas, opened = main.menuBar().addMenu("Plugins"), QgsMessageBar(main), QgsMapCanvas(main), []
    iface = SimpleNamespace(
        mainWindow=lambda: main,
        pluginMenu=lambda: menu,
        messageBar=lambda: bar,
        mapCanvas=lambda: canvas,
        addToolBar=main.addToolBar,
    )
    monkeypatch.setattr(window, "_open", opened.append)
    monkeypatch.setattr(window, "QFileDialog", SimpleNamespace(getSaveFileName=lambda *_: (str(tmp_path / "é"), "")))
    added = window.Window(iface)

    def choose(text):
        next(action for action in menu.actions()[0].menu().actions() if action.text().startswith(text)).trigger()

    def press(text):
        next(button for button in bar.currentItem().findChildren(QPushButton) if button.text().startswith(text)).click()

    yield SimpleNamespace(choose=choose, press=press, message=lambda: bar.currentItem().text(), opened=opened)
    added.close()
    assert not menu.actions()


def test_from_the_sample_to_the_pdf(qgis_window, project, app):
    qgis_window.choose("Print")
    assert "no plan on the map" in qgis_window.message()

    qgis_window.choose("Try the sample")
    wait_until(lambda: "Planning" not in qgis_window.message() and not app.taskManager().countActiveTasks())
    assert qgis_window.message().startswith("5 shelters, ")
    assert not project.crs().isGeographic()
    qgis_window.press("Open report")
    qgis_window.choose("Open the report")
    assert [path.name for path in qgis_window.opened if path.is_file()] == ["report.html"] * 2

    qgis_window.press("Print")
    qgis_window.press("Open PDF")
    pages = pdf_pages(qgis_window.opened[-1])
    assert len(pages) == 6 and pages[0].startswith("Port Alder")
    (layout,) = project.layoutManager().printLayouts()
    assert all(layout.itemById(name) for name in ("Title", "Plan", "Legend", "Plan: scale", "Shelters"))


def test_a_long_table_is_printed_whole_and_names_stay_text(qgis_window, tmp_path):
    names = ["[% 6 * 7 %]", "<b>bold</b>", "=1+1", *(f"Hall {n}." for n in range(9))]
    places = json.loads(Path(SIOUX_INPUTS["POPULATION"]).read_text())
    places["features"] = [{**place, "properties": {"name": name}} for place, name in zip(places["features"], names)]
    (tmp_path / "sites.geojson").write_text(json.dumps(places))
    inputs = {**SIOUX_INPUTS, "SHELTERS": tmp_path / "sites.geojson"}
    run("plan", **inputs, OPEN=12, TRAILERS=0, TITLE="Plan [% 6 * 7 %]", UNITS="km", OUTPUT=tmp_path / "plan")

    qgis_window.choose("Print")
    pages = pdf_pages(tmp_path / "é.pdf")
    assert len(pages) == 2 + 12
    assert all(name in pages[1] for name in names)
    assert "6 * 7" in pages[0][:30] and " km" in pages[0]
    assert sum(page.split(". ", 1)[1].startswith("[% 6 * 7 %]") for page in pages[2:]) == 1
