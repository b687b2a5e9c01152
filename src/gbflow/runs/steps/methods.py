"""From a method as a config describes it to a model."""

from typing import TYPE_CHECKING

from gbflow.data.dataset import Dataset
from gbflow.errors import warn
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.stored import Cached, Tabulated
from gbflow.model.class_shares import check_shares
from gbflow.model.learners import Model
from gbflow.model.recipe import REVISION, Auto
from gbflow.runs.config.keys import digest, kernel_key
from gbflow.runs.config.types import ModelSpec
from gbflow.runs.steps.kernels import explicit_kernel, graph_kernel, instance_of, prior_kernels
from gbflow.runs.steps.records import KernelMatrices, PriorValues

if TYPE_CHECKING:  # it brings the readers, which the paper's jobs do without
    from gbflow.labelling.answers.names import ClassNames


class Models:
    """The models of one experiment. Those with the same graph kernel share its columns."""

    def __init__(
        self, data: Dataset, graph: Graph, priors: PriorValues, kernels: KernelMatrices
    ) -> None:
        self.data, self.graph, self.priors, self.kernels = data, graph, priors, kernels
        self._shared: tuple[str, Kernel] | None = None

    def __call__(self, method: ModelSpec, names: "ClassNames | None" = None) -> Model:
        is_default, shares = method["kernel"]["type"] == "auto", method.get("class_shares")
        shares = names.shares(shares) if names and shares else shares
        if is_default:
            check_shares(shares, self.data.class_names)
        return Model(
            self.graph,
            self.data.points,
            self._recipe(method) if is_default else self._kernel(method),
            method["gamma"],
            prior_kernels(method, self.priors) if is_default else None,
            class_shares=shares,
            preparation=self.data.preparation,
            twins=self.data.twins,
            missing=self.data.missing,
            ids=self.data.ids,
        )

    def _kernel(self, method: ModelSpec) -> Kernel:
        spec = method["kernel"]
        if kernel_key(method) in self.kernels:
            return Tabulated(self.kernels[kernel_key(method)])
        if not self._shared or self._shared[0] != digest(spec):
            self._shared = digest(spec), Cached(graph_kernel(spec))
        return explicit_kernel(method, self.priors, self._shared[1])

    def _recipe(self, method: ModelSpec) -> Auto:
        if "weights" in method["kernel"] and method["kernel"].get("revision") != REVISION:
            warn(
                "The kernel's fixed weights are not marked as this revision of the default model. "
                "If another gbflow chose them, the labels may now differ from its labels. "
                f"Choose afresh with --kernel auto, or keep them by adding `revision: {REVISION}`."
            )
        return instance_of(method["kernel"])
