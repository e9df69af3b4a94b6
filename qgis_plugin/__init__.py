"""evacgis for QGIS: runs the evacgis program and shows what it writes."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .plugin import Plugin


def classFactory(iface: QgisInterface | None) -> Plugin:
    """Give QGIS the plugin. There is no interface under qgis_process."""
    from .plugin import Plugin

    return Plugin(iface)
