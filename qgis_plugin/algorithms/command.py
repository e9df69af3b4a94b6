"""An algorithm that runs one command of the program."""

from __future__ import annotations

import os
import time
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFolderDestination,
)

from .. import inputs, labels, program, results, runner, scenario, settings
from .. import parameters as params
from .base import Algorithm

INTERRUPTED = 130


class Command(Algorithm):
    """Writes the inputs and a scenario file, runs the command, loads the result."""

    # The settings that are not under Advanced, in the dialog's order.
    MAIN: tuple[str, ...] = (
        *("roads", "population", "population-field", "open", "shelters"),
        *("shelter-rate", "evacuation-zone"),
    )
    # The name of the layer group, and the file that the program writes last.
    GROUP: str
    LAST_FILE: str
    FLAGS: tuple[str, ...] = ()
    HAS_REPORT = True

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        table = settings.of(self.NAME)
        first = [name for name in self.MAIN if name in table]
        for name in dict.fromkeys([*first, *table]):
            definition = params.define(
                table[name],
                required=self.requires(table[name]),
                default=self.default(table[name]),
                advanced=name not in first,
            )
            self.addParameter(definition)
        load = QgsProcessingParameterBoolean("LOAD", "Add the result to the map", True, optional=True)
        load.setFlags(load.flags() | params.Flag.FlagAdvanced)
        self.addParameter(load)
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Output folder"))
        self.addOutput(QgsProcessingOutputFile("SCENARIO", "Scenario file"))
        if self.HAS_REPORT:
            # Not an HTML output: the batch dialog of QGIS 3.22 fails on those.
            self.addOutput(QgsProcessingOutputFile("REPORT", "Evacuation report"))
        self.add_outputs()

    def requires(self, setting: settings.Setting) -> bool:
        """Whether the user must give a setting."""
        return self.NAME in setting.required

    def default(self, setting: settings.Setting) -> Any:
        """Return the value that the program takes if a setting is left out."""
        return setting.default

    def add_outputs(self) -> None:
        """Declare the outputs that only this command has."""

    def outputs(self, folder: Path) -> dict[str, Any]:
        """Return the values of those outputs."""
        return {}

    def definitions(self, folder: Path) -> list[Path]:
        """Return the layer definitions that the command wrote."""
        raise NotImplementedError

    def falls_short(self, folder: Path) -> bool:
        """Whether the result leaves people without a way out, a place or a kit."""
        return False

    def headline(self, folder: Path) -> str:
        """Say in a sentence what the result is."""
        raise NotImplementedError

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        # QGIS's own check would open each file as a layer: slow for a large OSM
        # extract, and a refusal for formats that only the program reads.
        for setting in settings.of(self.NAME).values():
            definition = self.parameterDefinition(setting.parameter)
            value = parameters.get(setting.parameter)
            if not params.accepts(setting, definition, value, context):
                label = definition.description()
                return False, f"Choose a value for {setting.parameter}: {label}."
        return True, ""

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> bool:
        # Layers and the project may be touched here, and not while running.
        try:
            self._failure = None
            self._read(parameters, context)
            self._choose_folder(parameters, context, feedback)
        except QgsProcessingException as error:
            # Raised from here, it would reach the user as a Python traceback.
            self._failure = error
        return True

    def _read(self, parameters: dict[str, Any], context: QgsProcessingContext) -> None:
        given = [
            setting
            for setting in settings.of(self.NAME).values()
            if not params.is_blank(parameters.get(setting.parameter))
        ]
        self._inputs: dict[str, inputs.FileInput | inputs.LayerInput] = {}
        self._values: dict[str, Any] = {}
        for setting in given:
            definition = self.parameterDefinition(setting.parameter)
            if setting.type == "file":
                as_file = any(s.reads_file and s.input == setting.name for s in given)
                source = inputs.resolve(definition, parameters, context, as_file=as_file)
                self._inputs[setting.name] = source
                if isinstance(source, inputs.FileInput) and source.sheet:
                    self._values[f"{setting.name}-layer"] = source.sheet
                continue
            value = params.read(setting, definition, parameters, context)
            if value is not None and value is not False and value != self.default(setting):
                self._values[setting.name] = value

    def _choose_folder(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        given = parameters.get("OUTPUT")
        output = {"OUTPUT": "TEMPORARY_OUTPUT" if params.is_blank(given) else given}
        wanted = Path(os.path.abspath(self.parameterAsString(output, "OUTPUT", context)))
        self._is_temporary = wanted.name == "OUTPUT"
        # Windows cannot replace a file that QGIS has open.
        busy = results.open_folders(context.project()) if context.project() else set()
        if "plan" in self._values:
            busy.add(self._values["plan"].resolve())
        self._folder = scenario.usable_folder(wanted, busy)
        if self._folder != wanted:
            feedback.pushWarning(
                f"{wanted} holds a result that is in use, or files of your own that "
                f"this run would replace. Writing to {self._folder} instead."
            )

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        if self._failure:
            raise self._failure
        folder, before = self._folder, self._stamp()
        try:
            outcome = self._run(program.locate(), feedback, before)
        except OSError as error:
            raise QgsProcessingException(
                f"The inputs could not be written to {folder}: {error}. Choose another output folder."
            ) from error
        stopped = feedback.isCanceled() or outcome.code == INTERRUPTED
        if outcome.code != 0 and not stopped:
            hints = labels.hints(outcome.error, settings.of(self.NAME))
            raise QgsProcessingException("\n".join([outcome.failure(), *hints]))
        if self._stamp() in (None, before):
            raise QgsProcessingException("Cancelled before there was a result to keep.")

        message = self.headline(folder)
        if stopped:
            message = f"Cancelled; the best result so far is kept. {message}"
            feedback.pushWarning(message)
        if context.project() and self.parameterAsBoolean(parameters, "LOAD", context):
            title = f"{self.GROUP}: {time.strftime('%H:%M') if self._is_temporary else folder.name}"
            warnings = outcome.warnings + labels.hints(" ".join(outcome.warnings), settings.of(self.NAME))
            is_warning = stopped or self.falls_short(folder)
            result = results.Result(folder, title, self.definitions(folder), message, is_warning, warnings)
            results.LOADER.requested.emit(context.project(), result)
        values = {"OUTPUT": str(folder), "SCENARIO": str(folder / scenario.FILE_NAME)}
        if self.HAS_REPORT:
            values["REPORT"] = str(folder / results.REPORT)
        return {**values, **self.outputs(folder)}

    def _run(self, path: Path, feedback: QgsProcessingFeedback, before: int | None) -> runner.Outcome:
        draft = scenario.Draft(self._folder)
        try:
            feedback.setProgressText("Writing the inputs")
            files = {name: source.write(draft.staging / name, feedback) for name, source in self._inputs.items()}
            if feedback.isCanceled():
                return runner.Outcome()
            draft.publish(self.NAME, {**files, **self._values})
            arguments = [self.NAME, str(draft.path), "--out", str(self._folder)]
            feedback.pushCommandInfo(f'{path.stem} {self.NAME} "{draft.path}" --out "{self._folder}"')
            return runner.run(path, [*arguments, *self.FLAGS], feedback)
        finally:
            draft.close(restore=self._stamp() == before)

    def _stamp(self) -> int | None:
        """Tell one result in the folder from another, such as an earlier run's."""
        path = self._folder / self.LAST_FILE
        return path.stat().st_mtime_ns if path.is_file() else None
