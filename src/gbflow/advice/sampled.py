"""The labelling of a large table, carried over from that of its sample."""

from dataclasses import dataclass, field

import numpy as np

from gbflow.advice.labelling import Labelling, label_directly
from gbflow.arrays import Array
from gbflow.automatic.sampled import Sample, Sampled, whole_solution
from gbflow.graphs.interpolation import Interpolation
from gbflow.rls.solution import TIE, UNREACHED

BAND_ROWS = 2**14


@dataclass(frozen=True, eq=False)
class SampledLabelling(Labelling):
    sample: Sample = field(kw_only=True)
    inner: Labelling = field(kw_only=True)
    interpolation: Interpolation = field(kw_only=True)


def label_by_sample(learner: Sampled, nodes: Array, codes: Array, classes: int) -> Labelling:
    sample, inner_nodes, inner_codes = learner.labelled_sample(nodes, codes)
    inner = label_directly(sample.learner, inner_nodes, inner_codes, classes)
    interpolation = Interpolation.fit(sample.points, inner.probabilities)
    carried = interpolation(
        learner.graph.points, inner.probabilities, inner.familiarity, inner.solution.scores
    )
    probabilities, familiarity, scores = carried.values
    labelling = SampledLabelling(
        doubt_the_remote(probabilities, familiarity, interpolation.trust(carried.distance)),
        probabilities,
        familiarity,
        inner.assessment,
        whole_solution(sample, inner.solution, scores, carried.nearest),
        learner,
        sample=sample,
        inner=inner,
        interpolation=interpolation,
    )
    labelling.keep_given(nodes, codes)
    return labelling


def doubt_the_remote(probabilities: Array, familiarity: Array, trust: Array) -> Array:
    """The codes. In place, rows far from every fitted row become unfamiliar and undecided."""
    codes = best_classes(probabilities)
    remote = np.flatnonzero(trust < 1)
    even = 1 / probabilities.shape[1]
    probabilities[remote] = even + trust[remote, None] * (probabilities[remote] - even)
    familiarity *= trust
    return codes


def best_classes(probabilities: Array) -> Array:
    """Each row's likeliest class, or UNREACHED where two tie."""
    codes = probabilities.argmax(axis=1)
    for start in range(0, len(codes), BAND_ROWS):
        band, best = probabilities[start : start + BAND_ROWS], codes[start : start + BAND_ROWS]
        rivals = band >= np.take_along_axis(band, best[:, None], 1) - TIE
        best[np.count_nonzero(rivals, axis=1) > 1] = UNREACHED
    return codes
