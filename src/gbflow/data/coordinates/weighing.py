"""How much each part counts when several stand side by side. No label is seen here."""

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

MOST_VOTES = 10  # a part has a vote for each column, dimension or word, up to this
MAIN_VOTES = 5  # a text or a vector with this many is what the table is about; a name has fewer
FULL_TABLE = 27  # columns that hang together; nine then have one vote in all, and twenty have ten
# Among many dimensions, a row's neighbours are hardly nearer than strangers. So a column with
# more than this share of the spread would decide who they are, even if it were random.
LEAST_SHARE = 0.03
LONE_SHARE = 0.01  # for a part with no vote at all; in weak texts even 3% shows in the labels


class Voter(NamedTuple):
    """One block of a part."""

    part: int
    points: Array
    votes: float
    in_table: bool


def weighed(parts: Sequence[Part], columns: Mapping[str, Column]) -> list[Part]:
    """The parts, each centred and with a variance equal to its votes."""
    if len(parts) == 1:
        return list(parts)
    samples = [sample_of([columns[name] for name in part.names], JUDGED_ROWS) for part in parts]
    points = [part.points(sample) for part, sample in zip(parts, samples, strict=True)]
    votes = _count(list(_voters(parts, samples, points)))
    return [
        replace(
            part,
            steps=(*part.steps, centred(rows, float(own) ** 0.5)),
            description=f"{part.description}, and given {own / votes.sum():.0%} of the weight",
        )
        for part, rows, own in zip(parts, points, votes, strict=True)
    ]


def _voters(
    parts: Sequence[Part], samples: list[list[Array]], points: list[Array]
) -> Iterator[Voter]:
    for place, (part, sample, rows) in enumerate(zip(parts, samples, points, strict=True)):
        starts = np.cumsum([width for _, _, width in part.layout])[:-1]
        for (_, kind, width), block in zip(part.layout, np.hsplit(rows, starts), strict=True):
            if isinstance(part.steps[0], text.Directions):
                votes = text.length(text.joined(sample))
            else:
                votes = 1 if kind == Kind.CATEGORY else width
            yield Voter(place, block, votes, kind in (Kind.NUMBER, Kind.CATEGORY))


def _count(voters: Sequence[Voter]) -> Array:
    """Each part's votes. Beside a text or a vector, a single column must earn its own.

    It does so by being related to another part. Being related to its neighbours counts for little
    where a text or a vector is the main thing: two dates of a ticket are. But the more columns hang
    together, the likelier it is that they measure what the classes are about.
    """
    owners, votes = np.array([v.part for v in voters]), np.array([v.votes for v in voters], float)
    in_table = np.array([voter.in_table for voter in voters])
    if not in_table.all() and (single := in_table & (votes == 1)).any():
        ties = related([voter.points for voter in voters])
        votes[single & ~ties.any(axis=1)] = 0
        if votes[~in_table].max() >= MAIN_VOTES:
            inward = single & ~(ties & (owners[:, None] != owners)).any(axis=1)
            votes[inward] *= min(votes[inward].sum() / FULL_TABLE, 1) ** 2
    totals = np.minimum(np.bincount(owners, votes), MOST_VOTES)
    return np.maximum(totals, np.where(totals > 0, LEAST_SHARE, LONE_SHARE) * (totals.sum() or 1))
