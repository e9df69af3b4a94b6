"""Finds the evacgis program and makes sure that it is fit to run."""

from __future__ import annotations

import os
import re
import stat
import sys
from pathlib import Path

from qgis.core import QgsFeedback, QgsProcessingException, QgsSettings

from . import about, process

SETTING = "EVACGIS_PROGRAM"
FILE_NAME = "evacgis.exe" if sys.platform == "win32" else "evacgis"

_WHERE = "Settings > Options > Processing > Providers > evacgis"


def locate() -> Path:
    """Return the program: the one in the setting, else the bundled one, else PATH's.

    Raises QgsProcessingException, saying what to do, if it cannot be used.
    """
    path = _configured() or _found()
    _make_executable(path)
    _check_version(path)
    return path


def _configured() -> Path | None:
    value = QgsSettings().value(f"Processing/Configuration/{SETTING}", "", type=str)
    # Windows' "Copy as path" adds the quotes.
    text = value.strip().strip('"')
    if not text:
        return None
    path = Path(text).expanduser()
    for candidate in (path, path / FILE_NAME, path / "bin" / FILE_NAME):
        if candidate.is_file():
            return candidate
    raise QgsProcessingException(
        f"There is no evacgis program at {text}. Correct or clear that setting under {_WHERE}."
    )


def _found() -> Path:
    # shutil.which would also look in the working folder on Windows.
    for folder in (about.HOME / "bin", *map(Path, os.get_exec_path())):
        if folder.is_absolute() and os.path.isfile(folder / FILE_NAME):
            return folder / FILE_NAME
    raise QgsProcessingException(f"The evacgis program was not found. {_remedy()}")


def _make_executable(path: Path) -> None:
    """Restore the execute bit, which QGIS drops when it unpacks a zip."""
    if os.access(path, os.X_OK):
        return
    try:
        path.chmod(path.stat().st_mode | stat.S_IXUSR)
    except OSError as error:
        raise QgsProcessingException(
            f"{path} may not be run, and that could not be changed "
            f"({error.strerror}). Ask its owner to make it executable (chmod +x)."
        ) from error


def _check_version(path: Path) -> None:
    lines: list[str] = []
    code = process.run(path, ["--version"], lines.append, lines.append, QgsFeedback())
    found = re.search(r"^evacgis ((\d+)\.(\d+)\S*)", "\n".join(lines), re.MULTILINE)
    if code != 0 or not found:
        raise QgsProcessingException(
            f"{path} did not answer as the evacgis program. It may be for another "
            f"kind of computer, or security software may have blocked it. "
            f"{_quarantine(path)}{_remedy()}"
        )
    # Later programs read what this plugin writes; earlier ones may lack settings.
    needed = tuple(int(part) for part in about.version().split(".")[:2])
    if (int(found[2]), int(found[3])) < needed:
        raise QgsProcessingException(
            f"{path} is evacgis {found[1]}, and this plugin needs {about.version()} or later. {_remedy()}"
        )


def _quarantine(path: Path) -> str:
    if sys.platform == "darwin":
        return f'macOS blocks downloaded programs until you run: xattr -dr com.apple.quarantine "{path.parent}". '
    return ""


def _remedy() -> str:
    system = {"win32": "windows", "darwin": "darwin"}.get(sys.platform, "linux")
    return (
        f"Install evacgis-qgis-{about.version()}-{system}-<processor>.zip, which "
        "holds the program, with Plugins > Manage and Install Plugins > Install "
        "from ZIP. Or unpack the evacgis archive for your computer and choose the "
        f"program under {_WHERE}."
    )
