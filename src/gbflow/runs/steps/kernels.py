"""From a kernel as a config describes it to the kernel itself."""

from pkgutil import resolve_name
from typing import Any

import numpy as np

from gbflow.method.graphs.spectrum import Spectrum
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Partition, Similarity
from gbflow.method.kernels.normalized import Normalized
from gbflow.runs.config.kernel_types import KERNELS
from gbflow.runs.config.prior_types import PRIORS
from gbflow.runs.config.types import Augmented, KernelSpec
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph

# Without an alpha, groups share nothing, and quantities fade over about one standard deviation.
PARTITION_ALPHA, SIMILARITY_ALPHA = 0.0, 0.5


def kernels(
    settings: dict[str, Augmented],
    stored: StoredGraph,
    spectrum: Spectrum | None,
    priors: PriorValues,
) -> KernelMatrices:
    """Each augmented kernel of a small graph in full. A large one's columns wait for the labels."""
    if not settings:
        return {}
    graph = stored.restored(spectrum)
    built = {key: explicit_kernel(model, priors) for key, model in settings.items()}
    if not graph.dense:
        for kernel in built.values():
            kernel.peak(graph)  # refuses a kernel that is not positive, before any trial
        return {}
    return {key: kernel.columns(graph, np.arange(graph.n_nodes)) for key, kernel in built.items()}


def instance_of(spec: KernelSpec) -> Any:
    """The class of the spec's type, called with that type's own parameters."""
    kind = KERNELS[spec["type"]]
    options = {key: value for key, value in spec.items() if key in kind.parameters}
    return resolve_name(kind.maker)(**options)


def graph_kernel(spec: KernelSpec) -> Kernel:
    plain = instance_of(spec)
    kernel: Kernel = Normalized(plain) if spec.get("normalize") else plain
    return kernel + spec.get("constant", 0)


def prior_kernels(model: Augmented, values: PriorValues) -> dict[str, Kernel]:
    built: dict[str, Kernel] = {}
    for name, prior in model["priors"].items():
        alpha = prior["alpha"]
        if PRIORS[prior["type"]].measured:
            built[name] = Similarity(values[name], SIMILARITY_ALPHA if alpha is None else alpha)
        else:
            built[name] = Partition(values[name], PARTITION_ALPHA if alpha is None else alpha)
    return built


def explicit_kernel(model: Augmented, values: PriorValues, base: Kernel | None = None) -> Kernel:
    """The graph kernel, or `base` in its place, augmented by the model's priors."""
    kernel = base or graph_kernel(model["kernel"])
    for feature in prior_kernels(model, values).values():
        kernel = kernel * feature
    return kernel
