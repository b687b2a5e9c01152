"""From a method as a config describes it to kernels and learners."""

from gbflow.advice.labelling import make_learner
from gbflow.arrays import Array
from gbflow.config.keys import MEASURED_PRIORS, Record, digest, kernel_key
from gbflow.graphs.graph import Graph
from gbflow.kernels.base import Kernel
from gbflow.kernels.diffusion import Diffusion
from gbflow.kernels.features import Partition, Similarity
from gbflow.kernels.normalized import Normalized
from gbflow.kernels.spectral import Polynomial
from gbflow.kernels.spline import Spline
from gbflow.kernels.stored import Cached, Tabulated
from gbflow.recipe import Auto
from gbflow.rls.explicit import Explicit
from gbflow.rls.solution import Learner

SPECTRAL = {"diffusion": Diffusion, "spline": Spline, "polynomial": Polynomial}
DEFAULT_ALPHA = {"partition": 0.0, "measured": 0.5}


def prior_kernels(method: Record, values: Record) -> dict[str, Kernel]:
    kernels: dict[str, Kernel] = {}
    for name, prior in method["priors"].items():
        measured = prior["type"] in MEASURED_PRIORS
        alpha = prior["alpha"]
        alpha = DEFAULT_ALPHA["measured" if measured else "partition"] if alpha is None else alpha
        kernels[name] = (Similarity if measured else Partition)(values[name], alpha)
    return kernels


def graph_kernel(spec: Record) -> Kernel:
    options = {k: v for k, v in spec.items() if k not in ("type", "normalize", "constant")}
    kernel = SPECTRAL[spec["type"]](**options)
    return (Normalized(kernel) if spec.get("normalize") else kernel) + spec.get("constant", 0)


def explicit_kernel(method: Record, values: Record, base: Kernel | None = None) -> Kernel:
    """The graph kernel, or `base` in its place, augmented by the method's priors."""
    kernel = base or graph_kernel(method["kernel"])
    for feature in prior_kernels(method, values).values():
        kernel = kernel * feature
    return kernel


class Learners:
    """The learners of one experiment. Methods with the same graph kernel share its columns."""

    def __init__(self, graph: Graph, points: Array | None, priors: Record, kernels: Record) -> None:
        self.graph, self.points, self.priors, self.kernels = graph, points, priors, kernels
        self._shared: tuple[str, Kernel] | None = None

    def __call__(self, method: Record) -> Learner:
        spec, gamma = method["kernel"], method["gamma"]
        if spec["type"] == "auto":
            recipe = Auto(**{key: value for key, value in spec.items() if key != "type"})
            priors = prior_kernels(method, self.priors)
            return make_learner(self.graph, self.points, recipe, gamma, priors)
        if kernel_key(method) in self.kernels:
            return Explicit(self.graph, Tabulated(self.kernels[kernel_key(method)]), gamma)
        if not self._shared or self._shared[0] != digest(spec):
            self._shared = digest(spec), Cached(graph_kernel(spec))
        return Explicit(self.graph, explicit_kernel(method, self.priors, self._shared[1]), gamma)
