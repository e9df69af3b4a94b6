"""Runs a program with no shell and no console window, and reads its lines."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsBlockingProcess, QgsFeedback
from qgis.PyQt.QtCore import QByteArray, QProcess


class Lines:
    """Turns chunks of bytes, cut anywhere, into whole lines of UTF-8 text."""

    def __init__(self, take: Callable[[str], None]) -> None:
        self._take = take
        self._rest = b""

    def feed(self, chunk: QByteArray | bytes) -> None:
        """Pass on the lines that this chunk completes."""
        *whole, self._rest = (self._rest + bytes(chunk)).split(b"\n")
        for line in whole:
            self._take(line.decode("utf-8", "replace").rstrip("\r"))

    def close(self) -> None:
        """Pass on a last line that has no line end."""
        if self._rest:
            self.feed(b"\n")


def run(
    program: Path,
    arguments: list[str],
    on_stdout: Callable[[str], None],
    on_stderr: Callable[[str], None],
    feedback: QgsFeedback,
) -> int | None:
    """Return the exit code, or None if the program was killed or never started.

    Cancelling the feedback sends SIGTERM, and on Windows kills the program.
    """
    stdout, stderr = Lines(on_stdout), Lines(on_stderr)
    # QGIS keeps no reference to a handler, so these names must outlive the run.
    feed_stdout, feed_stderr = stdout.feed, stderr.feed
    child = QgsBlockingProcess(str(program), arguments)
    child.setStdOutHandler(feed_stdout)
    child.setStdErrHandler(feed_stderr)
    # The process would not notice a cancel that came before its start.
    if feedback.isCanceled():
        return None
    code: int = child.run(feedback)
    stdout.close()
    stderr.close()
    if child.processError() == QProcess.ProcessError.FailedToStart:
        return None
    return None if child.exitStatus() == QProcess.ExitStatus.CrashExit else code
