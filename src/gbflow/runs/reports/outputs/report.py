"""report.html: how far to trust a prediction, what each class is like, and how it was made."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import Form, marks_of, rarest_class
from gbflow.labelling import row_map
from gbflow.model.default.ingredients import INGREDIENTS
from gbflow.model.solution import REVIEWS
from gbflow.runs.config.paths import stored_in
from gbflow.runs.reports.outputs.predictions import shown
from gbflow.runs.reports.outputs.provenance import rerun_config
from gbflow.runs.reports.pages import page
from gbflow.runs.reports.run import Run
from gbflow.runs.reports.traits import Trait, traits
from gbflow.runs.reports.verdict import verdict

EXAMPLES, MOST_SUSPECTS, LIKELIEST = 3, 200, 10
MOST_PAIRS = 15
TYPICAL_POOL = 2_000
NAME_SIZE = (13, 4)  # in percent of the map; where names would overlap, numbers stand for them


@dataclass(frozen=True)
class ClassSummary:
    name: str
    colour: str
    given: int
    predicted: int
    confidence: float | None
    share: Array | None  # like the next, an estimate and the ends of its interval
    found: Array | None
    precision: Array | None
    traits: list[Trait]
    typical: list[int]
    doubtful: list[int]


class Pair(NamedTuple):
    first: int
    second: int
    rows: int
    given: int
    lift: float  # how many times as often as by chance


def report(run: Run) -> str:
    summaries, trust = _summaries(run), run.result.trust
    suspects = trust.suspects.nodes[:MOST_SUSPECTS].tolist() if trust else []
    examples = [row for summary in summaries for row in summary.typical + summary.doubtful]
    ranks = run.pursuit.ranks
    likeliest = (
        [] if ranks is None else np.argsort(ranks)[(ranks == 0).sum() :][:LIKELIEST].tolist()
    )
    return page(
        "prediction.html",
        run=run,
        verdict=verdict(run),
        classes=summaries,
        suspects=suspects,
        gists=run.rows.gists(
            [*run.result.picture.nodes.tolist(), *suspects, *examples, *likeliest]
        ),
        likeliest=likeliest,
        map=_map(run),
        pairs=_pairs(run) if run.data.several else [],
        shown=shown(run.labels, run.data.several and Form("; ")),
        reviews=REVIEWS,
        ingredients=INGREDIENTS,
        rerun=rerun_config(run),
        record=stored_in(run.folder, run.settings["record"]),
        warnings=run.warnings,
    )


def _summaries(run: Run) -> list[ClassSummary]:
    data, trust, codes = run.data, run.result.trust, _leading(run)
    apart: list[list[Trait]] = [[] for _ in data.class_names]
    if trust and data.preparation:
        apart = traits(run.rows.table, data.preparation.schema, codes, len(apart))
    summaries, outlook, given = [], trust.outlook if trust else None, data.class_counts
    marks = _marks(run) if data.several else None
    precision = outlook.precision if outlook else None
    for code, name in enumerate(data.class_names):
        has = codes == code if marks is None else marks[:, code] > 0
        won = np.flatnonzero(run.predicted & has)
        sure = run.confidence[won] if marks is None else run.result.probabilities[won, code]
        by_doubt = won[np.argsort(sure, kind="stable")]
        summaries.append(
            ClassSummary(
                name=name,
                colour=row_map.colour(run.answered.slots[name]),
                given=int(given[code]),
                predicted=len(won),
                confidence=float(sure.mean()) if len(won) else None,
                share=outlook.shares[code] if outlook else None,
                found=outlook.found[code] if outlook else None,
                precision=None if precision is None or not len(won) else precision[code],
                traits=apart[code],
                typical=_typical(by_doubt[len(won) // 2 :], data.points),
                doubtful=by_doubt[: min(EXAMPLES, len(won) // 2)].tolist(),
            )
        )
    return summaries


def _marks(run: Run) -> Array:
    return marks_of([*run.labels, ""], run.data.class_names)[run.result.codes]


def _leading(run: Run) -> Array:
    """The one class that stands for each row."""
    return rarest_class(_marks(run)) if run.data.several else run.result.codes


def _pairs(run: Run) -> list[Pair]:
    """The commonest, among the given and the predicted sets."""
    marks, given = _marks(run).astype(np.float32), run.data.marks.astype(np.float32)
    rows, labels, sizes = np.triu(marks.T @ marks, 1), given.T @ given, marks.sum(axis=0)
    best = np.argsort(-rows, axis=None, kind="stable")[: min(MOST_PAIRS, np.count_nonzero(rows))]
    decided = (run.result.codes >= 0).sum()
    return [
        Pair(a, b, int(rows[a, b]), int(labels[a, b]), rows[a, b] * decided / sizes[a] / sizes[b])
        for a, b in zip(*np.unravel_index(best, rows.shape), strict=True)
    ]


def _typical(surer: Array, points: Array | None) -> list[int]:
    """Of a class's surer rows, those nearest their middle; the very surest are often extremes."""
    surer = surer[:: -1 - len(surer) // TYPICAL_POOL]
    if points is None or not len(surer):
        return list(surer[:EXAMPLES].tolist())
    distances = np.linalg.norm(points[surer] - points[surer].mean(axis=0), axis=1)
    _, unlike = np.unique(distances, return_index=True)  # one of each set of copies
    return list(surer[unlike[:EXAMPLES]].tolist())


def _map(run: Run) -> dict[str, Any]:
    result, nodes = run.result, run.result.picture.nodes
    places, axes = result.picture.places, result.picture.axes
    codes, chances = result.codes[nodes], result.probabilities[nodes]
    if run.data.several:
        codes, chances = row_map.by_leading_class(_marks(run)[nodes], chances)
    if own := row_map.own_places(run.data):
        places, axes = own[0][nodes], own[1]
    elif result.trust:
        places, axes = row_map.islands(places, chances), ""
    places = 100 * row_map.framed(places)
    middles = {
        code: np.median(places[codes == code], axis=0) for code in set(codes.tolist()) - {-1}
    }
    crowded = any((abs(a - b) < NAME_SIZE).all() for a, b in combinations(middles.values(), 2))
    dots = zip(nodes.tolist(), codes.tolist(), *places.T.tolist(), strict=True)
    return {"dots": list(dots), "middles": middles, "axes": axes, "crowded": crowded}
