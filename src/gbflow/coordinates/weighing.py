"""How much each part counts when several stand side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gbflow.columns.column import Column
from gbflow.coordinates.embeddings import centred
from gbflow.coordinates.part import Part, sample_of

MOST_VOTES = 10  # a part counts by its number of coordinates, up to this


def weighed(parts: Sequence[Part], columns: Mapping[str, Column]) -> list[Part]:
    if len(parts) == 1:
        return list(parts)
    result = []
    for part in parts:
        sample = sample_of([columns[name] for name in part.names])
        points = np.concatenate([band for _, band in part.bands(sample)])
        step = centred(points, min(part.width, MOST_VOTES) ** 0.5)
        result.append(replace(part, steps=(*part.steps, step)))
    return result
