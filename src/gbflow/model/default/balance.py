"""Moving the boundaries of each round's scores to suit the classes' sizes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.class_shares import picked_by_class
from gbflow.model.default.measures import cleanness
from gbflow.model.default.sizes import Sizes, guess_sizes
from gbflow.model.geometry import MOST_ROWS, Geometry, Given
from gbflow.model.recipe import Setting
from gbflow.model.solution import UNREACHED

FEWEST_TO_SIZE = 10  # unlabelled rows; fewer say nothing of the classes' sizes


@dataclass(frozen=True, eq=False)
class Balance:
    reached: Array
    rows: Array  # some unlabelled ones
    centring: float  # the part of each class's mean score that is taken away
    sizes: Sizes | None = None
    strength: float = 0  # how far the boundaries move to suit the `sizes`

    @classmethod
    def choose(
        cls,
        geometry: Geometry,
        given: Given,
        scores: Array,
        reached: Array,
        told: Mapping[int, float],
        strength: float,
    ) -> Self:
        """From the first pass's scores, and the shares that the user `told`."""
        unlabelled = reached.copy()
        unlabelled[given.nodes] = False
        rows, labels = sampled(np.flatnonzero(unlabelled), MOST_ROWS), given.classes.sum(axis=0)
        if not len(rows) or (len(rows) < FEWEST_TO_SIZE and not told):
            return cls(reached, rows, 0)
        sizes = guess_sizes(
            scores[rows], labels, told, int(reached.sum()), geometry.setting is Setting.MIXED
        )
        if told:
            return cls(reached, rows, 0, sizes, 1)
        picked = picked_by_class(labels)
        by_sizes = cls(
            reached, rows, strength * (1 - picked) * tuning.CENTRING, sizes, strength * picked
        )
        if geometry.setting.is_table:
            return by_sizes
        by_chance = cls(
            reached,
            rows,
            strength * tuning.NETWORK_CENTRING / labels.mean() ** tuning.NETWORK_CENTRING_DECAY,
        )
        sized, evened = (
            cleanness(geometry.graph, np.where(reached, rule(scores).argmax(axis=1), UNREACHED))
            for rule in (by_sizes, by_chance)
        )
        return by_sizes if sized > evened + tuning.CLEARLY_CLEANER else by_chance

    def __call__(self, scores: Array) -> Array:
        offsets = -self.centring * scores.mean(axis=0, where=self.reached[:, None])
        if self.sizes and self.strength > 0.01:
            offsets += self.strength * self.sizes.offsets(scores[self.rows])
        return np.where(self.reached[:, None], scores + offsets, 0)
