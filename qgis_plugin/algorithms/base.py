"""What all the algorithms tell Processing about themselves."""

from __future__ import annotations

from qgis.core import QgsProcessingAlgorithm
from qgis.PyQt.QtGui import QIcon

from .. import about


class Algorithm(QgsProcessingAlgorithm):
    """An algorithm described by its class: the help is paragraphs of HTML."""

    NAME: str
    TITLE: str
    HELP: tuple[str, ...]

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return "\n".join(self.HELP)

    def tags(self) -> list[str]:
        return ["evacuation", "shelter", "emergency", "hurricane", "flood", "wildfire"]

    def icon(self) -> QIcon:
        return about.icon()

    def createInstance(self) -> Algorithm:
        return type(self)()
