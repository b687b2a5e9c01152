"""From a model as a config describes it to a learner."""

from gbflow.data.dataset import Dataset
from gbflow.errors import warn
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.stored import Cached, Tabulated
from gbflow.model.estimators.shares import shares_by_code
from gbflow.model.explicit import Explicit
from gbflow.model.fit import make_learner
from gbflow.model.recipe import REVISION
from gbflow.model.solution import Learner
from gbflow.runs.config.keys import digest, kernel_key
from gbflow.runs.config.types import Model
from gbflow.runs.steps.kernels import explicit_kernel, graph_kernel, instance_of, prior_kernels
from gbflow.runs.steps.records import KernelMatrices, PriorValues


class Learners:
    """The learners of one experiment. Models with the same graph kernel share its columns."""

    def __init__(
        self, data: Dataset, graph: Graph, priors: PriorValues, kernels: KernelMatrices
    ) -> None:
        self.data, self.graph, self.priors, self.kernels = data, graph, priors, kernels
        self._shared: tuple[str, Kernel] | None = None

    def __call__(self, model: Model) -> Learner:
        spec, gamma = model["kernel"], model["gamma"]
        if spec["type"] == "auto":
            return self._default(model)
        if model.get("class_shares"):
            warn("class_shares guides only the default model, so the given kernel ignores it.")
        if kernel_key(model) in self.kernels:
            return Explicit(self.graph, Tabulated(self.kernels[kernel_key(model)]), gamma)
        if not self._shared or self._shared[0] != digest(spec):
            self._shared = digest(spec), Cached(graph_kernel(spec))
        return Explicit(self.graph, explicit_kernel(model, self.priors, self._shared[1]), gamma)

    def _default(self, model: Model) -> Learner:
        if "weights" in model["kernel"] and model["kernel"].get("revision") != REVISION:
            warn(
                "The kernel's fixed weights are not marked as this revision of the default model. "
                "If another gbflow chose them, the labels may now differ from its labels. "
                f"Choose afresh with --kernel auto, or keep them by adding `revision: {REVISION}`."
            )
        return make_learner(
            self.graph,
            self.data.points,
            instance_of(model["kernel"]),
            model["gamma"],
            prior_kernels(model, self.priors),
            blocks=self.data.blocks,
            class_shares=shares_by_code(model.get("class_shares"), self.data.classes),
        )
