"""The labelling of a large table, carried over from that of its sample."""

from dataclasses import dataclass, field

from gbflow.arrays import Array
from gbflow.model.fit import Labelling, label_directly
from gbflow.model.predictor.extension import Extension
from gbflow.model.sampling import Sample, Sampled, whole_solution


@dataclass(frozen=True, eq=False)
class SampledLabelling(Labelling):
    sample: Sample = field(kw_only=True)
    inner: Labelling = field(kw_only=True)
    extension: Extension = field(kw_only=True)


def label_by_sample(learner: Sampled, nodes: Array, codes: Array, classes: int) -> Labelling:
    sample, inner_nodes, inner_codes = learner.labelled_sample(nodes, codes)
    inner = label_directly(sample.learner, inner_nodes, inner_codes, classes)
    extension = Extension.fit(sample.points, inner.probabilities)
    found = extension(
        learner.graph.points, inner.probabilities, inner.familiarity, inner.solution.scores
    )
    labelling = SampledLabelling(
        found.codes,
        found.probabilities,
        found.familiarity,
        inner.assessment,
        whole_solution(sample, inner.solution, found.carried.values[-1], found.carried.nearest),
        learner,
        sample=sample,
        inner=inner,
        extension=extension,
    )
    labelling.keep_given(nodes, codes)
    return labelling
