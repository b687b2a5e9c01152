"""report.html: how far to trust a prediction, what each class is like, and how it was made."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling import row_map
from gbflow.model.default.ingredients import INGREDIENTS
from gbflow.model.solution import REVIEWS
from gbflow.runs.config.paths import stored_in
from gbflow.runs.reports.outputs.provenance import rerun_config
from gbflow.runs.reports.pages import page
from gbflow.runs.reports.run import Run
from gbflow.runs.reports.traits import Trait, traits
from gbflow.runs.reports.verdict import verdict

EXAMPLES, MOST_SUSPECTS, LIKELIEST = 3, 200, 10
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
    traits: list[Trait]
    typical: list[int]
    doubtful: list[int]


def report(run: Run) -> str:
    summaries, trust = _summaries(run), run.result.trust
    suspects = trust.suspects.nodes[:MOST_SUSPECTS].tolist() if trust else []
    examples = [row for summary in summaries for row in summary.typical + summary.doubtful]
    ranks = run.pursuit.ranks
    likeliest = (
        [] if ranks is None else np.argsort(ranks)[len(run.data.labelled) :][:LIKELIEST].tolist()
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
        reviews=REVIEWS,
        ingredients=INGREDIENTS,
        rerun=rerun_config(run),
        record=stored_in(run.folder, run.settings["record"]),
        warnings=run.warnings,
    )


def _summaries(run: Run) -> list[ClassSummary]:
    data, trust, codes = run.data, run.result.trust, run.result.codes
    apart: list[list[Trait]] = [[] for _ in data.classes]
    if trust and data.preparation:
        apart = traits(run.rows.table, data.preparation.schema, codes, len(data.classes))
    summaries, outlook = [], trust.outlook if trust else None
    for code, name in enumerate(data.classes):
        won = np.flatnonzero(run.predicted & (codes == code))
        by_doubt = won[np.argsort(run.confidence[won], kind="stable")]
        summaries.append(
            ClassSummary(
                name=name,
                colour=row_map.colour(run.answered.slots[name]),
                given=int((data.codes == code).sum()),
                predicted=len(won),
                confidence=float(run.confidence[won].mean()) if len(won) else None,
                share=outlook.shares[code] if outlook else None,
                found=outlook.found[code] if outlook else None,
                traits=apart[code],
                typical=_typical(by_doubt[len(won) // 2 :], data.points),
                doubtful=by_doubt[: min(EXAMPLES, len(won) // 2)].tolist(),
            )
        )
    return summaries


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
    if own := row_map.own_places(run.data):
        places, axes = own[0][nodes], own[1]
    elif result.trust:
        places, axes = row_map.islands(places, result.probabilities[nodes]), ""
    places, codes = 100 * row_map.framed(places), result.codes[nodes]
    middles = {
        code: np.median(places[codes == code], axis=0) for code in set(codes.tolist()) - {-1}
    }
    crowded = any((abs(a - b) < NAME_SIZE).all() for a, b in combinations(middles.values(), 2))
    dots = zip(nodes.tolist(), codes.tolist(), *places.T.tolist(), strict=True)
    return {"dots": list(dots), "middles": middles, "axes": axes, "crowded": crowded}
