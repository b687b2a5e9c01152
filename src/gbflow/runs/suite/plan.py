"""The jobs of the workflow's benchmark target."""

from functools import cached_property

from gbflow.runs.config.files import inspect
from gbflow.runs.config.settings import Task
from gbflow.runs.config.tasks import task
from gbflow.runs.config.types import Config
from gbflow.runs.suite.catalogue import CATALOGUE, available
from gbflow.runs.suite.records import SuiteSettings


class SuitePlan:
    def __init__(self, config: Config) -> None:
        self.files = available(config.get("suite_data"), config.get("suite_only"))
        self.trials = config.get("suite_trials")

    def comparison(self, name: str) -> Task[SuiteSettings]:
        return task("comparison", self._settings(name))

    def peers(self, name: str) -> Task[SuiteSettings]:
        return task("peers", self._settings(name))

    @cached_property
    def summary(self) -> Task[dict[str, list[str]]]:
        missing = [name for name in CATALOGUE if name not in self.files]
        jobs = [*map(self.comparison, self.files), *map(self.peers, self.files)]
        return task("suite", {"missing": missing}, *jobs, script="suite_report")

    def _settings(self, name: str) -> SuiteSettings:
        files = self.files[name]
        return SuiteSettings(
            name=name,
            files=files,
            checksums=[inspect(file).sha256 for file in files],
            trials=self.trials or CATALOGUE[name].group.trials,
        )
