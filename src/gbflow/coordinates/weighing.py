"""How much each part counts when several stand side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gbflow.arrays import Array
from gbflow.columns.column import Column
from gbflow.coordinates.part import Part, Step, sample_of

MOST_VOTES = 10  # a part counts by its number of coordinates, up to this


@dataclass(frozen=True, eq=False)
class Weighed(Step):
    centre: Array
    factor: float

    def __call__(self, rows: Array) -> Array:
        return (rows - self.centre) * self.factor


def weighed(parts: Sequence[Part], columns: Mapping[str, Column]) -> list[Part]:
    if len(parts) == 1:
        return list(parts)
    result = []
    for part in parts:
        sample = sample_of([columns[name] for name in part.names])
        points = np.concatenate([band for _, band in part.bands(sample)])
        spread = np.sqrt(points.var(axis=0).sum()) or 1
        step = Weighed(points.mean(axis=0), float(min(part.width, MOST_VOTES) ** 0.5 / spread))
        result.append(replace(part, steps=(*part.steps, step)))
    return result
