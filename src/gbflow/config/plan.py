"""What each job of a run is told: its own settings only, so a change reruns the least."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

from gbflow.config import originals
from gbflow.config.keys import digest, kernel_key
from gbflow.config.provenance import code_digest, inspect, run_record, versions
from gbflow.config.resolving import FILE_KEYS, features_of
from gbflow.config.schema import Config
from gbflow.machine import core_count

Task = dict[str, Any]  # kind, settings, identity, and the identities of its inputs

PREDICTION_FILES = ("predictions.csv", "next_labels.csv", "model.yaml", "run.json", "report.html")
SMALL_ROWS = 2_000
FITS_PER_SHARD = {"tabulated": 30_000, "small": 2_000, "large": 200}
MOST_THREADS = 8


def task(kind: str, settings: Config, *inputs: Task, reports: bool = False) -> Task:
    needs = [[source["kind"], source["identity"]] for source in inputs]
    code = code_digest(reports)
    identity = digest([kind, settings, needs, code])
    made_with = {"code": code, "versions": versions()}
    return {"kind": kind, "settings": settings, "needs": needs, "identity": identity, **made_with}


@dataclass(frozen=True)
class ExperimentPlan:
    name: str
    config: Config

    @property
    def experiment(self) -> Config:
        return dict(self.config["experiments"][self.name])

    @property
    def files(self) -> list[str]:
        data = self.experiment["data"]
        return [data[key] for key in FILE_KEYS if key in data]

    @property
    def download(self) -> str | None:
        wanted = self.config["source"] == "original"
        return originals.FILES.get(self.experiment["data"].get("dataset")) if wanted else None

    @property
    def checksums(self) -> list[tuple[str, str]]:
        if self.download:
            return [(self.download, originals.SHA256[self.download])]
        return [(file, inspect(file).sha256) for file in self.files]

    @cached_property
    def rows(self) -> int:
        """A guess from the table's size, before anything is read."""
        return inspect(self.files[0]).lines if self.files else 0

    @cached_property
    def dataset(self) -> Task:
        data = self.experiment["data"]
        priors = self.experiment["priors"]
        settings = {
            "data": data,
            "checksums": dict(self.checksums),
            "columns": {
                name: {key: prior[key] for key in ("type", "column")}
                for name, prior in priors.items()
                if "column" in prior
            },
        }
        if data.get("dataset") in originals.SYNTHETIC and not self.download:
            settings["seed"] = self.config["seed"]
        return task("dataset", settings)

    @cached_property
    def graph(self) -> Task:
        return task("graph", self.experiment["graph"] | {"seed": self.config["seed"]}, self.dataset)

    @cached_property
    def spectrum(self) -> Task:
        spectral = [p for p in self.experiment["priors"].values() if "spectral" in p["type"]]
        count = max((prior.get("groups", 3) for prior in spectral), default=0)
        return task("spectrum", {"count": count, "for_kernels": bool(self._explicit)}, self.graph)

    @cached_property
    def priors(self) -> Task:
        priors = {
            name: {key: value for key, value in prior.items() if key != "alpha"}
            for name, prior in self.experiment["priors"].items()
        }
        settings = {"priors": priors, "seed": self.config["seed"]}
        return task("priors", settings, self.dataset, self.graph, self.spectrum)

    @cached_property
    def kernels(self) -> Task:
        return task("kernels", self._explicit, self.graph, self.spectrum, self.priors)

    @cached_property
    def prediction(self) -> Task:
        models = [m for m in self.experiment["methods"].values() if "kernel" in m]
        fallback = {"kernel": {"type": "auto"}, "gamma": None, "priors": {}}
        settings = {"method": _model(next(iter(models), fallback))}
        settings["next_labels"] = self.experiment["next_labels"]
        return task("prediction", settings, self.dataset, self.graph, self.priors, self.kernels)

    @cached_property
    def shards(self) -> list[Task]:
        """The trials, cut into jobs: by trial, and by method if one trial is too much."""
        if "evaluate" not in self.experiment:
            return []
        evaluate = {"draw": "uniform", "score": "hidden"} | self.experiment["evaluate"]
        methods = [(name, _model(method)) for name, method in self.experiment["methods"].items()]
        models = max(1, self._fits_per_shard() // len(evaluate["labels"]))
        trials, step = self.config["trials"], max(1, models // len(methods))
        return [
            task(
                "trials",
                evaluate
                | {
                    "methods": dict(methods[first : first + models]),
                    "trials": [start, min(start + step, trials)],
                    "seed": self.config["seed"],
                },
                *(self.dataset, self.graph, self.priors, self.kernels),
            )
            for first in range(0, len(methods), models)
            for start in range(0, trials, step)
        ]

    def _figure(self, name: str) -> Task:
        figure, priors = self.experiment["figures"][name], self.experiment["priors"]
        model = {key: self.experiment[key] for key in ("kernel", "gamma")}
        panels = [
            panel | model | {"priors": features_of(priors, panel.get("priors", ()))}
            for panel in figure["panels"]
        ]
        return figure | {"panels": panels}

    @cached_property
    def figures(self) -> Task:
        settings = {name: self._figure(name) for name in self.experiment["figures"]}
        inputs = (self.dataset, self.graph, self.spectrum, self.priors)
        return task("figures", settings, *inputs, reports=True)

    @cached_property
    def prediction_report(self) -> Task:
        config = {key: self.config[key] for key in ("seed", "source")}
        config["experiments"] = {self.name: self.experiment}
        settings = {"name": self.name, "record": run_record(config, self.checksums)}
        return task("page", settings, self.dataset, self.prediction, reports=True)

    def threads(self) -> int:
        return 1 if self.rows <= 10 * SMALL_ROWS else min(MOST_THREADS, core_count())

    def memory_mb(self, attempt: int) -> int:
        """From measured peaks, doubled on each retry."""
        megabytes = sum(inspect(file).megabytes for file in self.files)
        matrices = 8e-6 * min(self.rows or 700, SMALL_ROWS) ** 2 * (8 + 2 * len(self._explicit))
        return ceil(600 + matrices + 3e-3 * self.rows + 8 * megabytes) * 2 ** (attempt - 1)

    def minutes(self, attempt: int, fits: int = 1) -> int:
        seconds_each = 0.05 + 1e-4 * self.rows if self.rows > SMALL_ROWS else self.rows * 5e-5
        return ceil(5 + 1e-5 * self.rows + fits * (seconds_each + 0.002) / 30) * 2 ** (attempt - 1)

    @cached_property
    def _explicit(self) -> Config:
        """The distinct kernels that are written out. Gamma is no part of them."""
        return {
            kernel_key(method): {key: method[key] for key in ("kernel", "priors")}
            for method in self.experiment["methods"].values()
            if method.get("kernel", {"type": "auto"})["type"] != "auto"
        }

    def _fits_per_shard(self) -> int:
        if "shard_size" in self.config:
            return int(self.config["shard_size"])
        if self.rows > SMALL_ROWS:
            return max(1, FITS_PER_SHARD["large"] * 50_000 // max(self.rows, 50_000))
        kernels = [
            m["kernel"]["type"] for m in self.experiment["methods"].values() if "kernel" in m
        ]
        return FITS_PER_SHARD["small" if "auto" in kernels else "tabulated"]


def _model(method: Config) -> Config:
    return {
        key: method[key] for key in ("kernel", "gamma", "priors", "unsupervised") if key in method
    }


def fits_in(shard: Task) -> int:
    settings = shard["settings"]
    return len(settings["methods"]) * len(settings["labels"]) * len(range(*settings["trials"]))


class Plan:
    """All experiments of a resolved config."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.experiments = {name: ExperimentPlan(name, config) for name in config["experiments"]}
        plans = self.experiments.values()
        self.record = run_record(config, (pair for plan in plans for pair in plan.checksums))
        self.evaluated = [plan.name for plan in plans if plan.shards]
        self.predicted = [plan.name for plan in plans if plan.experiment["predict"]]
        self.shows_paper = any("dataset" in plan.experiment["data"] for plan in plans)

    def __getitem__(self, name: str) -> ExperimentPlan:
        return self.experiments[name]

    @cached_property
    def summary(self) -> Task:
        """The task of every job that reads all the trials."""
        shards = [shard for name in self.evaluated for shard in self[name].shards]
        owners = [name for name in self.evaluated for _ in self[name].shards]
        return task("summary", {"record": self.record, "owners": owners}, *shards, reports=True)

    @cached_property
    def illustration(self) -> Task:
        return task("illustration", {"seed": self.config["seed"]}, reports=True)
