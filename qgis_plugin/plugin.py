"""The plugin's life in QGIS."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication

from .provider import Provider

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .window import Window


class Plugin:
    """Registers the provider and, where there is a window, the actions."""

    def __init__(self, iface: QgisInterface | None) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self.window: Window | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from .window import Window

        self.initProcessing()
        self.window = Window(self._iface)

    def unload(self) -> None:
        if self.window is not None:
            self.window.close()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self.window = self._provider = None
