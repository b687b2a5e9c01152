"""The plan of a whole run."""

from pathlib import Path

from gbflow.runs.config.files import Stamp, stamp
from gbflow.runs.config.parts import is_in_parts
from gbflow.runs.config.parts_plan import PartsPlan
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.config.provenance import run_record
from gbflow.runs.config.settings import SummarySettings, Task
from gbflow.runs.config.tasks import task
from gbflow.runs.config.types import Config


class Plan:
    """All experiments of a resolved config, whose outputs go to the folder `results`."""

    def __init__(self, config: Config, results: Path = Path("results")) -> None:
        self.config, self.results = config, results
        self.experiments = config["experiments"]
        self.evaluated = [name for name, e in self.experiments.items() if "evaluate" in e]
        self.predicted = [name for name, e in self.experiments.items() if e["predict"]]
        self.shows_paper = any("dataset" in e["data"] for e in self.experiments.values())
        tables = {name: e["data"].get("table") for name, e in self.experiments.items()}
        self.in_parts = [name for name, table in tables.items() if table and is_in_parts(table)]
        self.in_one_file = [name for name in tables if name not in self.in_parts]
        self._plans: dict[str, tuple[list[Stamp], ExperimentPlan]] = {}

    def __getitem__(self, name: str) -> ExperimentPlan:
        """The experiment's plan for its inputs as they are now: another rule may have made them."""
        kind = PartsPlan if name in self.in_parts else ExperimentPlan
        fresh = kind(name, self.config, self.results / name)
        stamps = [stamp(file) for file in fresh.inputs]
        if name not in self._plans or self._plans[name][0] != stamps:
            self._plans[name] = stamps, fresh
        return self._plans[name][1]

    @property
    def summary(self) -> Task[SummarySettings]:
        """The task of every job that reads all the trials."""
        checksums = (pair for name in self.experiments for pair in self[name].checksums)
        shards = [(name, shard) for name in self.evaluated for shard in self[name].shards]
        settings = SummarySettings(
            record=run_record(self.config, checksums), owners=[name for name, _ in shards]
        )
        return task("summary", settings, *(shard for _, shard in shards), script="run_report")

    @property
    def illustration(self) -> Task[dict[str, int]]:
        return task("illustration", {"seed": self.config["seed"]}, script="hadamard")
