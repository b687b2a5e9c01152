"""How much each part counts when several stand side by side. No label is seen here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gbflow.arrays import Array
from gbflow.columns.column import Column, Kind
from gbflow.coordinates import text
from gbflow.coordinates.embeddings import centred
from gbflow.coordinates.part import Part, sample_of
from gbflow.coordinates.relations import JUDGED_ROWS, related

MOST_VOTES = 10  # a part has a vote for each column, dimension or word, up to this
# Among many dimensions, a row's neighbours are hardly nearer than strangers. So a column with
# more than this share of the spread would decide who they are, even if it were random.
LONE_SHARE = 0.03


def weighed(parts: Sequence[Part], columns: Mapping[str, Column]) -> list[Part]:
    """The parts, each centred and with a variance equal to its votes."""
    if len(parts) == 1:
        return list(parts)
    samples = [sample_of([columns[name] for name in part.names], JUDGED_ROWS) for part in parts]
    points = [
        np.concatenate([band for _, band in part.bands(sample)])
        for part, sample in zip(parts, samples, strict=True)
    ]
    return [
        replace(part, steps=(*part.steps, centred(rows, float(votes) ** 0.5)))
        for part, rows, votes in zip(parts, points, _votes(parts, samples, points), strict=True)
    ]


def _votes(parts: Sequence[Part], samples: list[list[Array]], points: list[Array]) -> Array:
    """Beside a text or a long vector, columns that are related to nothing have hardly any."""
    owners, sizes, blocks, single = [], [], [], []
    for owner, (part, sample, rows) in enumerate(zip(parts, samples, points, strict=True)):
        ends = np.cumsum([width for _, _, width in part.layout])
        for (_, kind, width), block in zip(part.layout, np.hsplit(rows, ends[:-1]), strict=True):
            is_text = isinstance(part.steps[0], text.Directions)
            single.append(kind == Kind.CATEGORY or width == 1)
            sizes.append(text.length(sample[0]) if is_text else 1 if single[-1] else width)
            owners.append(owner)
            blocks.append(block)
    crowded = any(part.layout[0][1] not in (Kind.NUMBER, Kind.CATEGORY) for part in parts)
    lone = np.array(single) & ~related(blocks) if crowded else np.zeros(len(blocks), bool)
    votes = np.minimum(np.bincount(owners, np.where(lone, 0, sizes)), MOST_VOTES)
    return np.maximum(votes, LONE_SHARE * (votes.sum() or 1))
