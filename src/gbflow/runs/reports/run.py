"""All that a prediction's files are made from, and writing them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import recoded
from gbflow.data.store import atomic
from gbflow.labelling.agreement import Agreement, agreement
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.answers.rows import Rows
from gbflow.labelling.audit import Audit, measure
from gbflow.runs.config.settings import PageSettings
from gbflow.runs.config.types import Experiment
from gbflow.runs.reports.changes import Changes, compare
from gbflow.runs.reports.outputs import outputs_for
from gbflow.runs.steps.goals import Pursuit
from gbflow.runs.steps.prediction import Prediction


@dataclass(frozen=True, eq=False)
class Run:
    folder: Path
    settings: PageSettings
    answered: Answered
    result: Prediction
    warnings: Sequence[str]

    @property
    def data(self) -> Dataset:
        return self.answered.data

    @property
    def rows(self) -> Rows:
        return self.answered.rows

    @property
    def pursuit(self) -> Pursuit:
        return self.result.pursuit

    @property
    def is_tested(self) -> bool:
        return bool(self.pursuit.promise and self.pursuit.promise.kept)

    @property
    def experiment(self) -> Experiment:
        return self.settings["record"]["config"]["experiments"][self.settings["name"]]

    @property
    def labels(self) -> list[str]:
        """What the result's codes stand for: classes, or sets of them."""
        return self.data.classes if self.result.sets is None else self.result.sets

    @cached_property
    def given(self) -> Array:
        """Whether each row's label is the user's, and no class that came later was added to it."""
        own = recoded(self.data.codes, self.data.classes, self.labels)
        return (own >= 0) & (own == self.result.codes)

    @cached_property
    def predicted(self) -> Array:
        """Whether each row's label is a prediction."""
        return ~self.given & (self.result.codes >= 0)

    @cached_property
    def confidence(self) -> Array:
        """In the class that is written, which in a tested table may not be the latest model's."""
        if self.result.confidence is not None:
            return self.result.confidence
        chances, codes = self.result.probabilities, self.result.codes
        best = chances.max(axis=1, initial=0)
        if self.is_tested and chances.size:
            return np.where(codes < 0, best, chances[np.arange(len(codes)), codes])
        return best

    @cached_property
    def review(self) -> Array:
        trust = self.result.trust
        return trust.review if trust else np.zeros(self.rows.size, np.int8)

    @cached_property
    def audit(self) -> Audit | None:
        return measure(list(self.answered.answers.values()))

    @cached_property
    def agreement(self) -> Agreement | None:
        return agreement(self.answered)

    @cached_property
    def changes(self) -> Changes:
        return compare(self.folder, self.answered, self.result, self.labels)

    def write(self) -> None:
        """Every file appears, or none does."""
        contents = {
            self.folder / name: resolve_name(output.made_by)(self)
            for name, output in outputs_for(self.experiment["data"]).items()
        }
        atomic.write_all(contents)
