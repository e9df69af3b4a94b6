"""evacgis:check."""

from __future__ import annotations

from pathlib import Path

from .command import Command


class Check(Command):
    """Shows what the program makes of the inputs."""

    NAME = "check"
    TITLE = "Check the inputs"
    GROUP = "Input check"
    LAST_FILE = "check.json"
    HAS_REPORT = False
    HELP = (
        "Reads your layers as planning would, and solves nothing. Run it first on new data.",
        "The log says which fields were used, how many speeds and lanes had to be "
        "assumed, and who is left out. The map shows where each point joins the "
        "roads, and any roads that are cut off from the rest.",
    )

    def definitions(self, folder: Path) -> list[Path]:
        return [folder / "check.qlr"]

    def headline(self, folder: Path) -> str:
        return "The inputs can be read. The log says what was found in them."
