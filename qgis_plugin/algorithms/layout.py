"""evacgis:layout."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProject,
)

from .. import printing
from .base import Algorithm


class Layout(Algorithm):
    """Prints a saved plan, for scripts and models; the menu has its own action."""

    NAME = "layout"
    TITLE = "Print a plan to PDF"
    HELP = (
        "Prints a saved plan: a page with the map, the key figures and the table of "
        "shelters, then a page for each shelter with the routes that lead to it.",
        "To print the plan as you have styled it, and to edit the layout, use "
        "<b>Plugins &gt; evacgis &gt; Print the plan to PDF</b> instead.",
    )

    def flags(self) -> Any:
        # Layouts belong to the main thread.
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        folder = QgsProcessingParameterFile.Behavior.Folder
        papers = list(printing.PAPERS)
        for definition in (
            QgsProcessingParameterFile("PLAN", "Folder of a saved plan", folder),
            QgsProcessingParameterEnum("PAPER", "Paper", papers, False, printing.local_paper(), False, True),
            QgsProcessingParameterFileDestination("OUTPUT", "PDF", "PDF files (*.pdf)"),
        ):
            self.addParameter(definition)

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        folder = Path(self.parameterAsFile(parameters, "PLAN", context)).absolute()
        pdf = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        paper = self.parameterAsEnumString(parameters, "PAPER", context)
        project = QgsProject()
        printing.export(printing.build(project, folder, paper), pdf, feedback)
        return {"OUTPUT": str(pdf)}
