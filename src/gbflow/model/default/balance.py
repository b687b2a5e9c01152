"""Moving the boundaries of each round's scores to suit the classes' sizes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.model.default.measures import cleanness
from gbflow.model.default.sizes import Sizes, guess_sizes
from gbflow.model.geometry import MOST_ROWS, Geometry, Given
from gbflow.model.recipe import Setting
from gbflow.model.solution import UNREACHED

FEWEST_TO_SIZE = 10  # unlabelled rows; fewer say nothing of the classes' sizes
# Labels say nothing of the classes' sizes if someone picked a few of each, and much otherwise.
# They pass for picked up to about this many a class, and this coefficient of variation.
PICKED_LABELS, PICKED_VARIATION = 18, 0.2
CENTRING = 0.35  # of each class's mean score is taken away, which favours the small classes
# On a network a high mean score mostly shows that a class's labels fell on well-linked nodes.
# So this much of it is taken away at one label a class, and less as this power of the labels.
CHANCE_LEAD, CHANCE_DECAY = 0.8, 0.6
CLEARLY_CLEANER = 0.1  # a cut that is so much cleaner shows that the lead is real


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
        picked = np.exp(
            -((labels.mean() / PICKED_LABELS) ** 4)
            - ((1 - np.median(labels) / labels.max()) / PICKED_VARIATION) ** 2
        )
        by_sizes = cls(reached, rows, strength * (1 - picked) * CENTRING, sizes, strength * picked)
        if geometry.setting.is_table:
            return by_sizes
        by_chance = cls(reached, rows, strength * CHANCE_LEAD / labels.mean() ** CHANCE_DECAY)
        sized, evened = (
            cleanness(geometry.graph, np.where(reached, rule(scores).argmax(axis=1), UNREACHED))
            for rule in (by_sizes, by_chance)
        )
        return by_sizes if sized > evened + CLEARLY_CLEANER else by_chance

    def __call__(self, scores: Array) -> Array:
        offsets = -self.centring * scores.mean(axis=0, where=self.reached[:, None])
        if self.sizes and self.strength > 0.01:
            offsets += self.strength * self.sizes.offsets(scores[self.rows])
        return np.where(self.reached[:, None], scores + offsets, 0)
