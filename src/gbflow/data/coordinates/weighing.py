"""The weight of each part, when several stand side by side. No label is seen here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import text
from gbflow.data.coordinates.embeddings import centred
from gbflow.data.coordinates.part import Part, sample_of
from gbflow.data.coordinates.relations import JUDGED_ROWS, related

MOST_WEIGHT = 10  # a part weighs 1 for each column, dimension or word, up to this
MAIN_WEIGHT = 5  # a text or a vector this heavy is what the table is about; a name is lighter
FULL_TABLE = 27  # related columns; nine then weigh 1 in all, and twenty weigh 10
# Among many dimensions, a row's neighbours are hardly nearer than other rows. So a column with
# more than this share of the variance would choose them, even if it were random.
LEAST_SHARE = 0.03
UNRELATED_SHARE = 0.01  # for a part of weight 0; in weak texts even 3% shows in the labels


class _BlockWeight(NamedTuple):
    """One block of a part, with its weight before it is compared with the others."""

    part: int
    points: Array
    weight: float
    in_table: bool


def weighted(parts: Sequence[Part], columns: Mapping[str, Column]) -> list[Part]:
    """The parts, each centred and with a variance equal to its weight."""
    if len(parts) == 1:
        return list(parts)
    samples = [sample_of([columns[name] for name in part.names], JUDGED_ROWS) for part in parts]
    points = [part.points(sample) for part, sample in zip(parts, samples, strict=True)]
    weights = _part_weights(list(_block_weights(parts, samples, points)))
    return [
        replace(
            part,
            steps=(*part.steps, centred(rows, float(own) ** 0.5)),
            description=f"{part.description}, and given {own / weights.sum():.0%} of the weight",
        )
        for part, rows, own in zip(parts, points, weights, strict=True)
    ]


def _block_weights(
    parts: Sequence[Part], samples: list[list[Array]], points: list[Array]
) -> Iterator[_BlockWeight]:
    for place, (part, sample, rows) in enumerate(zip(parts, samples, points, strict=True)):
        starts = np.cumsum([width for _, _, width in part.layout])[:-1]
        for (_, kind, width), block in zip(part.layout, np.hsplit(rows, starts), strict=True):
            if isinstance(part.steps[0], text.Directions):
                weight = text.length(text.joined(sample))
            else:
                weight = 1 if kind == Kind.CATEGORY else width
            yield _BlockWeight(place, block, weight, kind in (Kind.NUMBER, Kind.CATEGORY))


def _part_weights(blocks: Sequence[_BlockWeight]) -> Array:
    """Each part's weight. Beside a text or a vector, a column unrelated to all others gets none.

    Where that text or vector is the main content, columns that are related only to each other,
    like a ticket's two dates, get little. The more of them there are, the more they get, since
    many related columns are likely to measure what the classes are about.
    """
    owners = np.array([block.part for block in blocks])
    weights = np.array([block.weight for block in blocks], float)
    in_table = np.array([block.in_table for block in blocks])
    if not in_table.all() and (single := in_table & (weights == 1)).any():
        ties = related([block.points for block in blocks])
        weights[single & ~ties.any(axis=1)] = 0
        if weights[~in_table].max() >= MAIN_WEIGHT:
            only_within = single & ~(ties & (owners[:, None] != owners)).any(axis=1)
            weights[only_within] *= min(weights[only_within].sum() / FULL_TABLE, 1) ** 2
    totals = np.minimum(np.bincount(owners, weights), MOST_WEIGHT)
    least = np.where(totals > 0, LEAST_SHARE, UNRELATED_SHARE) * (totals.sum() or 1)
    return np.maximum(totals, least)
