"""The Processing provider, with its one setting."""

from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import about, algorithms, program


class Provider(QgsProcessingProvider):
    """Offers the algorithms to the toolbox, the modeler and qgis_process."""

    def id(self) -> str:
        return about.NAME

    def name(self) -> str:
        return about.NAME

    def versionInfo(self) -> str:
        return about.version()

    def icon(self) -> QIcon:
        return about.icon()

    def load(self) -> bool:
        label = "evacgis program (blank: the bundled one, else the one on PATH)"
        setting = Setting(
            self.name(),
            program.SETTING,
            label,
            "",
            valuetype=Setting.FILE,
            # A wrong path must not block the options dialog; a run explains it.
            validator=lambda _: None,
        )
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(setting)
        setting.read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(program.SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in algorithms.ALL:
            self.addAlgorithm(algorithm())
