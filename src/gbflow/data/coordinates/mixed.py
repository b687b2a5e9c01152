"""Numbers beside the indicators of categories, whether gbflow made those or the user did."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.data.coordinates.numbers import INDICATOR_WEIGHT, Evened, range_scaled
from gbflow.data.coordinates.part import Chain, OnGrid, Step, apply_steps, dense
from gbflow.data.coordinates.projection import reduced
from gbflow.data.coordinates.relations import related

LEVEL_WEIGHT = 0.4  # where a number's range is 1; with more, the categories outweigh the numbers
RARITY_POWER = 0.25  # rarer levels weigh gently less, as they would split off tiny clusters
PREVIEW_ROWS = 50  # enough to see that most matrices have no indicators


@dataclass(frozen=True, eq=False)
class Weights(Step):
    factors: Array

    def __call__(self, rows: Array) -> Array:
        return rows * self.factors


@dataclass(frozen=True, eq=False)
class Apart(Step):
    """Takes the numbers through some steps, and the indicators through others."""

    is_level: Array
    numbers: tuple[Step, ...]
    levels: tuple[Step, ...]

    def __call__(self, rows: Array) -> Array:
        numbers, levels = rows[:, ~self.is_level], rows[:, self.is_level]
        return np.hstack([apply_steps(self.numbers, numbers), apply_steps(self.levels, levels)])


def geometry(chain: Chain, categories: Sequence[slice]) -> Chain:
    """`categories` has the columns of each one's indicators."""
    is_level = np.zeros(chain.rows.shape[1], dtype=bool)
    is_level[np.r_[*categories]] = True
    chain = range_scaled(chain)
    chain = chain.then(Evened.fit(chain.rows))
    chain = chain.then(Weights(_weights(chain.rows, categories, is_level)))
    # Numbers and levels are reduced apart, so that many levels never crowd out a few numbers.
    numbers, levels = (reduced(Chain(chain.rows[:, sort])) for sort in (~is_level, is_level))
    if numbers.steps or levels.steps:
        step = Apart(is_level, numbers.steps, levels.steps)
        chain = chain.then(step, numbers.description or f"the categories were {levels.description}")
    return chain.then(OnGrid())


def categories_in(matrix: Any) -> list[slice]:
    """The runs of adjacent columns that hold a single 1 in each row, and zeros otherwise."""
    glance = dense(sampled(matrix, PREVIEW_ROWS))
    return _runs(dense(matrix)) if _runs(glance) else []


def _runs(matrix: Array) -> list[slice]:
    is_binary = ((matrix == 0) | (matrix == 1)).all(axis=0) & ~matrix.all(axis=0)
    runs, start, covered = [], 0, np.zeros(len(matrix))
    for column, values in enumerate(matrix.T):
        covered += values if is_binary[column] else 0
        while covered.max() > 1:
            covered -= matrix[:, start]
            start += 1
        if is_binary[column] and covered.all():
            runs.append(slice(start, column + 1))
        if not is_binary[column] or covered.all():
            start, covered = column + 1, np.zeros(len(matrix))
    return runs


def _weights(scaled: Array, categories: Sequence[slice], is_level: Array) -> Array:
    """Columns that predict the class are related to each other. So the categories that are related
    to no other column share one column's weight, and cannot outweigh the rest.
    """
    numbers = scaled.T[~is_level, :, None]
    ties = related([*(scaled[:, levels] for levels in categories), *numbers])
    lone = ties[: len(categories)].sum(axis=1) == 0
    weights = np.where(is_level, LEVEL_WEIGHT / INDICATOR_WEIGHT, 1)
    for levels, is_lone in zip(categories, lone, strict=True):
        shares = scaled[:, levels].mean(axis=0)
        weights[levels] *= (shares / (shares.max() or 1)) ** RARITY_POWER
        weights[levels] /= np.sqrt(lone.sum()) if is_lone else 1
    return weights
