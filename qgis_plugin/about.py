"""What the plugin knows about its own installation."""

from __future__ import annotations

import configparser
from pathlib import Path

from qgis.PyQt.QtGui import QIcon

HOME = Path(__file__).resolve().parent
NAME = "evacgis"


def version() -> str:
    """Return the plugin's version, which is that of the program it was made for."""
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(HOME / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def icon(name: str = NAME) -> QIcon:
    """Return one of the plugin's icons."""
    return QIcon(str(HOME / "icons" / f"{name}.svg"))
