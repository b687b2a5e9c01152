"""What each job of a run is told: its own settings only, so a change reruns the least."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any, TypeVar

from gbflow.config import originals
from gbflow.config.keys import digest, kernel_key
from gbflow.config.paths import files_of
from gbflow.config.prior_types import PRIORS
from gbflow.config.provenance import code_digest, inspect, run_record, versions
from gbflow.config.settings import (
    DatasetSettings,
    FigureSettings,
    GraphSettings,
    PageSettings,
    Panel,
    PredictionSettings,
    PriorSettings,
    SpectrumSettings,
    SummarySettings,
    Task,
    TrialSettings,
)
from gbflow.config.sweeps import features_of
from gbflow.config.types import Augmented, Config, Experiment, FigureSpec, Method, Model, PriorSpec
from gbflow.machine import core_count

S = TypeVar("S")

CUT_EIGENVECTORS = 3
PREDICTION_FILES = ("predictions.csv", "next_labels.csv", "model.yaml", "run.json", "report.html")
SMALL_ROWS = 2_000
FITS_PER_SHARD = {"tabulated": 30_000, "small": 2_000, "large": 200}
MOST_THREADS = 8


def task(kind: str, settings: S, *inputs: Task[Any], reports: bool = False) -> Task[S]:
    needs = [[source["kind"], source["identity"]] for source in inputs]
    code = code_digest(reports)
    identity = digest([kind, settings, needs, code])
    return Task(
        kind=kind, settings=settings, needs=needs, identity=identity, code=code, versions=versions()
    )


@dataclass(frozen=True)
class ExperimentPlan:
    name: str
    config: Config

    @property
    def experiment(self) -> Experiment:
        return self.config["experiments"][self.name]

    @property
    def files(self) -> list[str]:
        return files_of(self.experiment["data"])

    @property
    def download(self) -> str | None:
        wanted = self.config["source"] == "original"
        return originals.FILES.get(self.experiment["data"].get("dataset", "")) if wanted else None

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
    def dataset(self) -> Task[DatasetSettings]:
        data = self.experiment["data"]
        columns = {
            name: PriorSpec(type=prior["type"], column=prior["column"])
            for name, prior in self.experiment["priors"].items()
            if "column" in prior
        }
        settings = DatasetSettings(data=data, columns=columns, checksums=dict(self.checksums))
        if data.get("dataset") in originals.SYNTHETIC and not self.download:
            settings["seed"] = self.config["seed"]
        return task("dataset", settings)

    @cached_property
    def graph(self) -> Task[GraphSettings]:
        settings: GraphSettings = {**self.experiment["graph"], "seed": self.config["seed"]}
        return task("graph", settings, self.dataset)

    @cached_property
    def spectrum(self) -> Task[SpectrumSettings]:
        counts = [
            prior.get("groups", CUT_EIGENVECTORS)
            for prior in self.experiment["priors"].values()
            if PRIORS[prior["type"]].source == "graph"
        ]
        settings = SpectrumSettings(count=max(counts, default=0), for_kernels=bool(self._explicit))
        return task("spectrum", settings, self.graph)

    @cached_property
    def priors(self) -> Task[PriorSettings]:
        priors = {name: prior.copy() for name, prior in self.experiment["priors"].items()}
        for prior in priors.values():
            prior.pop("alpha", None)
        settings = PriorSettings(priors=priors, seed=self.config["seed"])
        return task("priors", settings, self.dataset, self.graph, self.spectrum)

    @cached_property
    def kernels(self) -> Task[dict[str, Augmented]]:
        return task("kernels", self._explicit, self.graph, self.spectrum, self.priors)

    @cached_property
    def prediction(self) -> Task[PredictionSettings]:
        default = Method(title="", kernel={"type": "auto"}, gamma=None, priors={})
        answers = [self.experiment["answers"]] if "answers" in self.experiment else []
        settings = PredictionSettings(
            answers=answers,
            checksums=[inspect(file).sha256 for file in answers],
            method=next(iter(self._models), self._model(default)),
            next_labels=self.experiment["next_labels"],
            audit=self.experiment.get("audit", 0),
            seed=self.config["seed"],
        )
        return task("prediction", settings, self.dataset, self.graph, self.priors, self.kernels)

    @cached_property
    def shards(self) -> list[Task[TrialSettings]]:
        """The trials, cut into jobs: by trial, and by method if one trial is too much."""
        if "evaluate" not in self.experiment:
            return []
        evaluate = self.experiment["evaluate"]
        methods = [
            (name, method.get("unsupervised") or self._model(method))
            for name, method in self.experiment["methods"].items()
        ]
        models = max(1, self._fits_per_shard() // len(evaluate["labels"]))
        trials, step = self.config["trials"], max(1, models // len(methods))
        return [
            task(
                "trials",
                TrialSettings(
                    methods=dict(methods[first : first + models]),
                    labels=evaluate["labels"],
                    draw=evaluate.get("draw", "uniform"),
                    score=evaluate.get("score", "hidden"),
                    trials=[start, min(start + step, trials)],
                    seed=self.config["seed"],
                ),
                *(self.dataset, self.graph, self.priors, self.kernels),
            )
            for first in range(0, len(methods), models)
            for start in range(0, trials, step)
        ]

    @cached_property
    def figures(self) -> Task[dict[str, FigureSettings]]:
        settings = {name: self._figure(spec) for name, spec in self.experiment["figures"].items()}
        inputs = (self.dataset, self.graph, self.spectrum, self.priors)
        return task("figures", settings, *inputs, reports=True)

    @cached_property
    def prediction_report(self) -> Task[PageSettings]:
        seed, source = self.config["seed"], self.config["source"]
        config = Config(seed=seed, source=source, experiments={self.name: self.experiment})
        settings = PageSettings(name=self.name, record=run_record(config, self.checksums))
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
    def _models(self) -> list[Model]:
        methods = self.experiment["methods"].values()
        return [self._model(method) for method in methods if "unsupervised" not in method]

    @cached_property
    def _explicit(self) -> dict[str, Augmented]:
        """The distinct kernels that are written out. Gamma is no part of them."""
        return {
            kernel_key(model): Augmented(kernel=model["kernel"], priors=model["priors"])
            for model in self._models
            if model["kernel"]["type"] != "auto"
        }

    def _model(self, method: Method) -> Model:
        model = Model(kernel=method["kernel"], gamma=method["gamma"], priors=method["priors"])
        if shares := self.experiment.get("class_shares"):
            model["class_shares"] = shares
        return model

    def _figure(self, figure: FigureSpec) -> FigureSettings:
        panels = [
            Panel(
                show=panel["show"],
                title=panel.get("title", ""),
                kernel=self.experiment["kernel"],
                gamma=self.experiment["gamma"],
                priors=features_of(self.experiment["priors"], panel.get("priors", ())),
            )
            for panel in figure["panels"]
        ]
        return FigureSettings(
            panels=panels, labelled=figure.get("labelled", []), subdivide=figure.get("subdivide")
        )

    def _fits_per_shard(self) -> int:
        if "shard_size" in self.config:
            return int(self.config["shard_size"])
        if self.rows > SMALL_ROWS:
            return max(1, FITS_PER_SHARD["large"] * 50_000 // max(self.rows, 50_000))
        kernels = [model["kernel"]["type"] for model in self._models]
        return FITS_PER_SHARD["small" if "auto" in kernels else "tabulated"]


def fits_in(shard: Task[TrialSettings]) -> int:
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
    def summary(self) -> Task[SummarySettings]:
        """The task of every job that reads all the trials."""
        shards = [shard for name in self.evaluated for shard in self[name].shards]
        owners = [name for name in self.evaluated for _ in self[name].shards]
        return task(
            "summary", SummarySettings(record=self.record, owners=owners), *shards, reports=True
        )

    @cached_property
    def illustration(self) -> Task[dict[str, int]]:
        return task("illustration", {"seed": self.config["seed"]}, reports=True)
