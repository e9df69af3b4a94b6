"""An algorithm that makes several plans and a table of them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingOutputFile

from .. import results, scenario
from .command import Command


class Cases(Command):
    """Loads each plan as a subgroup, of which one shows at a time."""

    def add_outputs(self) -> None:
        self.addOutput(QgsProcessingOutputFile("TABLE", "Table of the plans"))

    def outputs(self, folder: Path) -> dict[str, Any]:
        return {"TABLE": str(folder / self.LAST_FILE)}

    def definitions(self, folder: Path) -> list[Path]:
        # Older plans below the folder are the user's own, not this run's.
        began = (folder / scenario.FILE_NAME).stat().st_mtime
        found = folder.glob(f"*/{results.PLAN_LAYERS}")
        return sorted((path for path in found if path.stat().st_mtime >= began), key=_order)

    def headline(self, folder: Path) -> str:
        count = len(self.definitions(folder))
        return f"The report sets {count} plans side by side. Tick one to see its map."


def _order(definition: Path) -> tuple[float, str]:
    """Put open-9 before open-10."""
    name = definition.parent.name
    value = re.search(r"-(\d[\d.]*(e[-+]\d+)?)$", name)
    return float(value[1]) if value else 0, name
