"""The jobs of the workflow's benchmark target."""

from functools import cached_property
from typing import Any

from gbflow.config.files import inspect
from gbflow.config.settings import Task
from gbflow.config.tasks import task
from gbflow.config.types import Config
from gbflow.suite.catalogue import CATALOGUE, available

TRIALS = 20


class SuitePlan:
    def __init__(self, config: Config) -> None:
        self.files = available(config.get("suite_data"), config.get("suite_only"))
        self.trials = config.get("suite_trials", TRIALS)

    def comparison(self, name: str) -> Task[Any]:
        files = self.files[name]
        checksums = [inspect(file).sha256 for file in files]
        settings = {"name": name, "files": files, "checksums": checksums, "trials": self.trials}
        return task("comparison", settings)

    @cached_property
    def summary(self) -> Task[Any]:
        missing = [name for name in CATALOGUE if name not in self.files]
        return task(
            "suite", {"missing": missing}, *map(self.comparison, self.files), script="suite_report"
        )
