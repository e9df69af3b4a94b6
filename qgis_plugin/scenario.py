"""The scenario file and the inputs that the plugin keeps in an output folder."""

from __future__ import annotations

import itertools
import json
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import Any

FILE_NAME = "scenario.toml"
INPUTS = "inputs"

_MARK = "# Written by evacgis for QGIS."
_NEW, _OLD = ".inputs-new", ".inputs-old"


def usable_folder(wanted: Path, busy: Collection[Path]) -> Path:
    """Return wanted, or the first of wanted-2, wanted-3... that a run may write to.

    It passes over busy folders, and those whose scenario file or inputs folder
    holds something that the plugin did not write.
    """
    numbered = (Path(f"{wanted}-{n}") for n in itertools.count(2))
    return next(
        folder
        for folder in itertools.chain([wanted], numbered)
        if folder.resolve() not in busy and not _holds_users_files(folder)
    )


def _holds_users_files(folder: Path) -> bool:
    path, inputs = folder / FILE_NAME, folder / INPUTS
    if not path.is_file():
        return path.exists() or inputs.exists()
    text = path.read_text(encoding="utf-8", errors="replace")
    return not text.startswith(_MARK) or any(f'"{INPUTS}/{file.name}"' not in text for file in inputs.glob("*"))


class Draft:
    """A run's inputs and scenario file, which can be taken back.

    A folder's result must match the inputs beside it. So those of an earlier
    run are only set aside, and they return if the new run writes no result.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.staging = folder / _NEW
        self._inputs, self._aside = folder / INPUTS, folder / _OLD
        self.close(restore=False)
        self.staging.mkdir(parents=True)

    def publish(self, command: str, values: dict[str, Any]) -> None:
        """Put the staged inputs in place and write the scenario file."""
        if self.path.exists():
            self._aside.mkdir()
            self._move(self.path.parent, self._aside)
        lines = [
            _MARK,
            "# To repeat the run from a shell, in this folder:",
            f"#   evacgis {command} {FILE_NAME} --out again",
            *(f"{key} = {self._toml(value)}" for key, value in values.items()),
        ]
        self.path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        self.staging.rename(self._inputs)

    def close(self, *, restore: bool) -> None:
        """Tidy up, and with restore bring back what the earlier run had written."""
        if restore and self._aside.exists():
            shutil.rmtree(self._inputs, ignore_errors=True)
            self._move(self._aside, self.path.parent)
        for leftover in (self.staging, self._aside):
            shutil.rmtree(leftover, ignore_errors=True)

    @staticmethod
    def _move(source: Path, target: Path) -> None:
        for name in (INPUTS, FILE_NAME):
            if (source / name).exists():
                (source / name).replace(target / name)

    def _toml(self, value: Any) -> str:
        if isinstance(value, Path):
            staged = value.parent == self.staging
            value = f"{INPUTS}/{value.name}" if staged else value.as_posix()
        # JSON's strings, numbers and booleans are TOML's too, but for DEL.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def read(path: Path) -> dict[str, Any]:
    """Read a scenario file of plain `name = value` lines, such as the sample's."""
    values = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        key, equals, value = line.partition("=")
        if equals and not key.lstrip().startswith("#"):
            values[key.strip()] = json.JSONDecoder().raw_decode(value.strip())[0]
    return values
