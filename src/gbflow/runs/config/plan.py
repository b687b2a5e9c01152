"""The settings of each job. A job gets only its own, so that a change reruns the least."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import cast

from gbflow.data.readers.files.raw import require_file
from gbflow.data.readers.options import SHAPING_THE_MODEL
from gbflow.labelling.answers import ANSWERS
from gbflow.runs.config import originals
from gbflow.runs.config.files import inspect
from gbflow.runs.config.keys import digest
from gbflow.runs.config.models import (
    explicit_kernels,
    figure_of,
    models_of,
    predicting_model,
    shards_of,
)
from gbflow.runs.config.paths import brought_by, files_of
from gbflow.runs.config.prior_types import PRIORS
from gbflow.runs.config.provenance import run_record
from gbflow.runs.config.settings import (
    AnswerSettings,
    DatasetSettings,
    FigureSettings,
    GraphSettings,
    PageSettings,
    PredictionSettings,
    PriorSettings,
    SpectrumSettings,
    Task,
    TrialSettings,
)
from gbflow.runs.config.sizing import Size
from gbflow.runs.config.tasks import task
from gbflow.runs.config.types import Augmented, Config, Experiment, PriorSpec

CUT_EIGENVECTORS = 3
USUAL_CLASSES = 10  # assumed until the data has been read


@dataclass(frozen=True)
class ExperimentPlan:
    name: str
    config: Config
    folder: Path | None = None  # of its results, in the workflow

    @property
    def experiment(self) -> Experiment:
        return self.config["experiments"][self.name]

    @property
    def files(self) -> list[str]:
        return files_of(self.experiment["data"])

    @property
    def sources(self) -> list[str]:
        """What the data set is read from."""
        return self.files

    @property
    def said(self) -> AnswerSettings:
        own = self.folder and self.folder / ANSWERS
        said = {
            "record": own and own.is_file() and str(own),
            "brought": brought_by(self.experiment),
            "classes": self.experiment.get("classes"),
            "rename": self.experiment.get("rename"),
            "find": str(self.experiment.get("find", "")).strip(),
        }
        return cast(AnswerSettings, {key: value for key, value in said.items() if value})

    @property
    def answers(self) -> list[str]:
        """The files of what people said."""
        said = self.said
        return list(
            filter(None, [*said.get("brought", ()), said.get("record"), said.get("classes")])
        )

    @property
    def inputs(self) -> list[str]:
        return self.sources + self.answers

    @property
    def download(self) -> str | None:
        wanted = self.config["source"] == "original"
        return originals.FILES.get(self.experiment["data"].get("dataset", "")) if wanted else None

    @cached_property
    def checksums(self) -> list[tuple[str, str]]:
        if self.download:
            return [(self.download, originals.SHA256[self.download])]
        return [(file, inspect(file).sha256) for file in self.files]

    @cached_property
    def size(self) -> Size:
        found = [inspect(file) for file in self.files]
        megabytes = sum(file.megabytes for file in found)
        return Size(found[0].lines if found else 0, megabytes, len(self._explicit))

    @cached_property
    def dataset(self) -> Task[DatasetSettings]:
        data = self.experiment["data"]
        checksums = dict(self.checksums)
        settings = DatasetSettings(data=data, columns=self._prior_columns, checksums=checksums)
        if data.get("dataset") in originals.SYNTHETIC and not self.download:
            settings["seed"] = self.config["seed"]
        return task("dataset", self._with_encoder(settings))

    @cached_property
    def encoding(self) -> Task[DatasetSettings]:
        return task("encoding", self.dataset["settings"])

    @cached_property
    def graph(self) -> Task[GraphSettings]:
        # Only a large graph is ever left unbuilt, so a small one need not follow the model.
        whole = self.size.small or bool(self._explicit or self.experiment["priors"])
        seed = self.config["seed"]
        settings: GraphSettings = {**self.experiment["graph"], "seed": seed, "whole": whole}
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
        settings = PredictionSettings(
            data=self.experiment["data"],
            answers=self.said,
            checksums=[inspect(file).sha256 for file in self.answers],
            method=predicting_model(self.experiment),
            next_labels=self.experiment["next_labels"],
            audit=self.experiment.get("audit", 0),
            seed=self.config["seed"],
        )
        if "promise" in self.experiment:
            data = self.experiment["data"].items()
            columns = {key: value for key, value in data if key in SHAPING_THE_MODEL}
            files = [
                inspect(str(f)).sha256 for key, f in sorted(data) if key in ("edges", "features")
            ]
            model = digest([columns, files, self.experiment["graph"], settings["method"]])
            settings["promise"] = {"percent": self.experiment["promise"], "model": model}
        return task("prediction", settings, self.dataset, self.graph, self.priors, self.kernels)

    @cached_property
    def shards(self) -> list[Task[TrialSettings]]:
        if "evaluate" not in self.experiment:
            return []
        tabulated = all(model["kernel"]["type"] != "auto" for model in models_of(self.experiment))
        most_fits = int(self.config.get("shard_size", self.size.fits_per_shard(tabulated)))
        inputs = (self.dataset, self.graph, self.priors, self.kernels)
        shards = shards_of(self.config, self.experiment, most_fits)
        return [task("trials", shard, *inputs) for shard in shards]

    @cached_property
    def figures(self) -> Task[dict[str, FigureSettings]]:
        figures = self.experiment["figures"].items()
        settings = {name: figure_of(self.experiment, figure) for name, figure in figures}
        inputs = (self.dataset, self.graph, self.spectrum, self.priors)
        return task("figures", settings, *inputs)

    @cached_property
    def prediction_report(self) -> Task[PageSettings]:
        return task("page", self._page, self.dataset, self.prediction, script="prediction_report")

    def require_inputs(self, but: Collection[str] = ()) -> None:
        """Refuse a file that is missing, unreadable or too large, before any work is done."""
        for name in self.inputs:
            if name not in but:
                require_file(Path(name))
                inspect(name)

    def labels_given(self) -> int:
        return self._counted()[0]

    def labels_in_a_trial(self) -> int:
        evaluate = self.experiment["evaluate"]
        draws = self._counted()[1] if evaluate.get("draw") == "per_class" else 1
        return max(evaluate["labels"]) * draws

    def _counted(self) -> tuple[int, int]:
        """The labels and the classes of a large data set, once that has been read."""
        if self.folder and not self.size.small:
            from gbflow.data.store import hdf5

            stored = self.folder.parent / "work" / self.name / "dataset.h5"
            if (codes := hdf5.peek(stored, "record/codes")) is not None:
                return int((codes >= 0).sum()), int(codes.max()) + 1
        return 0, USUAL_CLASSES

    def _with_encoder(self, settings: DatasetSettings) -> DatasetSettings:
        """By its files' sizes and dates, since each job plans anew and weights are large."""
        if "encoder" in settings["data"]:
            files = filter(Path.is_file, sorted(Path(settings["data"]["encoder"]).rglob("*")))
            settings["encoder"] = digest([(f.stat().st_size, f.stat().st_mtime_ns) for f in files])
        return settings

    @property
    def _prior_columns(self) -> dict[str, PriorSpec]:
        return {
            name: PriorSpec(type=prior["type"], column=prior["column"])
            for name, prior in self.experiment["priors"].items()
            if "column" in prior
        }

    @property
    def _page(self) -> PageSettings:
        seed, source = self.config["seed"], self.config["source"]
        config = Config(seed=seed, source=source, experiments={self.name: self.experiment})
        answers = [(file, inspect(file).sha256) for file in self.answers]
        record = run_record(config, self.checksums + answers)
        return PageSettings(name=self.name, record=record, answers=self.said)

    @cached_property
    def _explicit(self) -> dict[str, Augmented]:
        return explicit_kernels(self.experiment)
