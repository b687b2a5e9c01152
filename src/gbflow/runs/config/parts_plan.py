"""The jobs for a table in parts: sample each part, fit once, label each part, and report."""

from collections.abc import Collection
from functools import cached_property
from pathlib import Path

from gbflow.errors import InputError
from gbflow.runs.config.files import InputFile, inspect
from gbflow.runs.config.parts import Parts, find_parts, folder_of
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.config.settings import (
    DatasetSettings,
    PageSettings,
    PartSettings,
    PoolSettings,
    PredictionSettings,
    Task,
)
from gbflow.runs.config.sizing import SAMPLE_ROWS, Size
from gbflow.runs.config.tasks import task

PARTS_FILES = ("report.html", "predictions.csv", "rows_to_label.csv", "run.json")
NOTES = Path(".snakemake/gbflow")  # so that no job need read all the parts for their checksums
NEEDING_ONE_FILE = ("edges", "features", "classes", "rename", "answers", "audit", "promise", "find")


class PartsPlan(ExperimentPlan):
    @cached_property
    def parts(self) -> Parts:
        results = self.folder.parent if self.folder else Path("results")
        return find_parts(self.experiment["data"]["table"], results)

    @property
    def files(self) -> list[str]:
        return list(self.parts.paths.values())

    @property
    def sources(self) -> list[str]:
        return []  # the data set is made from the pooled sample

    @property
    def inputs(self) -> list[str]:
        return [str(folder_of(self.experiment["data"]["table"]))]

    @cached_property
    def checksums(self) -> list[tuple[str, str]]:
        return [(file, self._inspect(file).sha256) for file in self.files]

    @cached_property
    def size(self) -> Size:
        """That of the largest sample, whatever the size of the table."""
        return Size(SAMPLE_ROWS, 0, len(self._explicit))

    def size_of(self, part: str) -> Size:
        found = self._inspect(self.parts.paths[part])
        return Size(found.lines, found.megabytes)

    def require_inputs(self, but: Collection[str] = ()) -> None:
        table = self.experiment["data"]["table"]
        keys = {**self.experiment, **self.experiment["data"], "answers": self.answers}
        for key in filter(keys.get, NEEDING_ONE_FILE):
            raise InputError(f"{table} is in parts, and {key!r} needs a table in one file.")
        if any(Path(table, name).exists() for name in (".zgroup", ".zarray", "zarr.json")):
            raise InputError(
                f"{table} is a Zarr store. gbflow does not read that. Save it as CSV, or as h5ad "
                "with anndata.read_zarr(...).write_h5ad(...)."
            )
        if not self.checksums:
            raise InputError(f"{table}: there is no such table, nor CSV or Parquet parts of one.")

    def sample(self, part: str) -> Task[PartSettings]:
        return task("sample", self._settings(part), script="part_sample")

    @cached_property
    def pool(self) -> Task[PoolSettings]:
        data = self.experiment["data"]
        settings = PoolSettings(
            table=data["table"], decimal=data.get("decimal"), dates=data.get("dates")
        )
        return task("pool", settings, *map(self.sample, self.parts.paths), script="parts_pool")

    @cached_property
    def dataset(self) -> Task[DatasetSettings]:
        settings = DatasetSettings(data=self.experiment["data"], columns=self._prior_columns)
        return task("dataset", self._with_encoder(settings), self.pool, script="parts_dataset")

    @cached_property
    def encoding(self) -> Task[DatasetSettings]:
        return task("encoding", self.dataset["settings"], self.pool, script="parts_encoding")

    def part_encoding(self, part: str) -> Task[PartSettings]:
        return task("part_encoding", self._settings(part), self.fit)

    @cached_property
    def fit(self) -> Task[PredictionSettings]:
        inputs = (self.pool, self.dataset, self.graph, self.priors, self.kernels)
        return task("fit", self.prediction["settings"], *inputs, script="parts_fit")

    def labels(self, part: str) -> Task[PartSettings]:
        return task("labels", self._settings(part), self.fit, script="part_labels")

    @cached_property
    def prediction_report(self) -> Task[PageSettings]:
        settings: PageSettings = {**self._page, "left_out": self.parts.left_out}
        labels = map(self.labels, self.parts.paths)
        return task("page", settings, self.fit, *labels, script="parts_report")

    def _settings(self, part: str) -> PartSettings:
        path = self.parts.paths[part]
        return PartSettings(
            data={**self.experiment["data"], "table": path},
            name=str(Path(path).relative_to(self.inputs[0])),
            checksum=self._inspect(path).sha256,
            seed=self.config["seed"],
        )

    def _inspect(self, file: str) -> InputFile:
        return inspect(file, NOTES if self.folder else None)
