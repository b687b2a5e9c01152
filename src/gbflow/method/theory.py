"""The paper's constructions beyond classification: Fourier analysis, products, error bounds.

All but `rls` and `cartesian_product` work with n × n matrices, and so on small graphs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.machine import require_memory
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel, as_nodes
from gbflow.method.kernels.features import FeatureGraph
from gbflow.method.kernels.spectral import SpectralKernel, eigenvalues
from gbflow.method.rls import System, require_solvable

__all__ = [
    "GBF",
    "basis_function",
    "cartesian_product",
    "convolve",
    "error_bound",
    "fourier",
    "inverse_fourier",
    "is_positive_definite",
    "native_norm",
    "power_function",
    "rls",
    "tensor_product",
    "translate",
]


def fourier(graph: Graph, signal: Any) -> Array:
    """The graph Fourier transform x̂ = Uᵀ x, from the lowest frequency up.

    Parameters
    ----------
    graph : Graph
    signal : array of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> theory.fourier(graph, np.sqrt(graph.degrees)).round(2) != 0  # the smoothest signal
    array([ True, False, False, False])
    """
    return graph.spectrum().vectors.T @ _signal(graph, signal)


def inverse_fourier(graph: Graph, transform: Any) -> Array:
    """The signal x = U x̂ that has a given Fourier transform.

    Parameters
    ----------
    graph : Graph
    transform : array of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> theory.inverse_fourier(graph, theory.fourier(graph, [1, 2, 3, 4])).round(2)
    array([1., 2., 3., 4.])
    """
    return graph.spectrum().vectors @ _signal(graph, transform)


def convolve(graph: Graph, first: Any, second: Any) -> Array:
    """The signal whose transform is the product of the two transforms.

    Parameters
    ----------
    graph : Graph
    first, second : arrays of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> unit = theory.inverse_fourier(graph, np.ones(4))
    >>> theory.convolve(graph, unit, [1, 2, 3, 4]).round(2)
    array([1., 2., 3., 4.])
    """
    return inverse_fourier(graph, fourier(graph, first) * fourier(graph, second))


def translate(graph: Graph, signal: Any, node: int) -> Array:
    """The generalized translate: the signal convolved with the unit impulse at `node`.

    Parameters
    ----------
    graph : Graph
    signal : array of shape (n,)
    node : int

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> heat = theory.basis_function(graph, Diffusion(t=1))
    >>> theory.translate(graph, heat, 0).round(2)
    array([0.47, 0.29, 0.07, 0.02])
    """
    return convolve(graph, signal, np.arange(graph.n_nodes) == as_nodes(graph, node))


def is_positive_definite(graph: Graph, signal: Any, *, semi: bool = False) -> bool:
    """Whether every Fourier coefficient is positive or, with `semi`, not negative.

    Parameters
    ----------
    graph : Graph
    signal : array of shape (n,)
    semi : bool
        Whether a coefficient may be zero.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> theory.is_positive_definite(graph, theory.basis_function(graph, Diffusion(t=1)))
    True
    """
    transform = fourier(graph, signal)
    rounding = graph.n_nodes * np.finfo(float).eps * np.abs(transform).max()
    return bool(transform.min() >= -rounding if semi else transform.min() > rounding)


def basis_function(graph: Graph, kernel: SpectralKernel) -> Array:
    """The signal whose translates are the kernel's columns.

    Parameters
    ----------
    graph : Graph
    kernel : Diffusion, Spline, Polynomial or SpectralFunction

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> heat = theory.basis_function(graph, Diffusion(t=1))
    >>> theory.fourier(graph, heat).round(2)  # exp(-λ)
    array([1.  , 0.61, 0.22, 0.14])
    """
    return inverse_fourier(graph, kernel.response(eigenvalues(graph)))


@dataclass(frozen=True, eq=False)
class GBF(Kernel):
    """The kernel whose columns are the translates of a positive semi-definite signal.

    Parameters
    ----------
    signal : array of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> kernel = theory.GBF(theory.basis_function(graph, Diffusion(t=1)))
    >>> np.allclose(kernel.columns(graph, [0]), Diffusion(t=1).columns(graph, [0]))
    True
    """

    signal: Any

    def peak(self, graph: Graph) -> float:
        return float(fourier(graph, self.signal).max())

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        if not is_positive_definite(graph, self.signal, semi=True):
            raise InputError("A basis function must have no negative Fourier coefficient.")
        vectors = graph.spectrum().vectors
        return vectors * fourier(graph, self.signal) @ vectors[as_nodes(graph, nodes)].T


def cartesian_product(first: Graph, second: Graph) -> Graph:
    """The graph with Laplacian L₁ ⊗ I + I ⊗ L₂. The pair (v, w) is node v n₂ + w.

    Parameters
    ----------
    first, second : Graph

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> grid = theory.cartesian_product(graph, graph)
    >>> grid.n_nodes, grid.n_edges
    (16, 24)
    """
    entries = first.laplacian.nnz * second.n_nodes + second.laplacian.nnz * first.n_nodes
    require_memory(48 * entries, "This product graph", "Multiply by a FeatureGraph instead.")
    return Graph.from_laplacian(sparse.kronsum(second.laplacian, first.laplacian))


def tensor_product(first: Graph, on_first: Kernel, second: Graph, on_second: Kernel) -> Kernel:
    """K₁ ⊗ K₂, a kernel on `cartesian_product(first, second)`.

    Parameters
    ----------
    first, second : Graph
    on_first, on_second : Kernel
        K₁ on the first graph, and K₂ on the second.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> grid, heat = theory.cartesian_product(graph, graph), Diffusion(t=1)
    >>> product = theory.tensor_product(graph, heat, graph, heat)
    >>> np.allclose(product.columns(grid, [5]), heat.columns(grid, [5]))
    True
    """
    left, right = np.divmod(np.arange(first.n_nodes * second.n_nodes), second.n_nodes)
    return FeatureGraph(first, on_first, left) * FeatureGraph(second, on_second, right)


def rls(graph: Graph, kernel: Kernel, nodes: Any, values: Any, gamma: float = 0.0) -> Array:
    """The RLS solution at every node for `values` at `nodes`; the interpolant if γ = 0.

    Parameters
    ----------
    graph : Graph
    kernel : Kernel
    nodes : sequence of int
        The distinct nodes at which values are known.
    values : array of shape (N,) or (N, signals)
    gamma : float
        γ in (K + γ N I) c = y.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> theory.rls(graph, Diffusion(t=1), [0, 3], [1, -1]).round(2)
    array([ 1.  ,  0.49, -0.49, -1.  ])
    """
    nodes, values = as_nodes(graph, nodes), np.asarray(values, dtype=float)
    if len(values) != len(nodes) or not len(nodes) or len(np.unique(nodes)) < len(nodes):
        raise InputError("Give one value for each of one or more distinct nodes.")
    require_solvable(len(nodes))
    weights = System(kernel.gram(graph, nodes), gamma).solve(values.reshape(len(nodes), -1))
    return kernel.apply(graph, nodes, weights).reshape(-1, *values.shape[1:])


def native_norm(graph: Graph, kernel: Kernel, signal: Any) -> float:
    """sqrt(xᵀ K⁻¹ x), which is large for a signal that the kernel finds rough.

    Parameters
    ----------
    graph : Graph
    kernel : Kernel
        It must be positive definite.
    signal : array of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> round(theory.native_norm(graph, Diffusion(t=1), [1, 1, 1, 1]), 2)
    2.1
    >>> round(theory.native_norm(graph, Diffusion(t=1), [1, -1, 1, -1]), 2)
    5.38
    """
    signal = _signal(graph, signal)
    return float(np.sqrt(signal @ System(_matrix(graph, kernel), 0).solve(signal)))


def power_function(graph: Graph, kernel: Kernel, nodes: Any) -> Array:
    """The largest interpolation error at each node, over signals of native norm 1.

    Parameters
    ----------
    graph : Graph
    kernel : Kernel
        It must be positive definite.
    nodes : sequence of int
        The distinct nodes at which values are known.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> theory.power_function(graph, Diffusion(t=1), [0, 3]).round(2)
    array([0.  , 0.57, 0.57, 0.  ])
    """
    matrix, nodes = _matrix(graph, kernel), as_nodes(graph, nodes)
    lagrange = System(matrix[np.ix_(nodes, nodes)], 0).solve(matrix[nodes])
    return np.sqrt(np.maximum(matrix.diagonal() - (lagrange * matrix[nodes]).sum(axis=0), 0))


def error_bound(graph: Graph, kernel: Kernel, nodes: Any, signal: Any, gamma: float) -> Array:
    """The paper's bound on |y(v) - y*(v)| at each node, for the true signal y.

    Parameters
    ----------
    graph : Graph
    kernel : Kernel
        It must be positive definite.
    nodes : sequence of int
        The distinct nodes at which values are known.
    signal : array of shape (n,)
        The true signal y.
    gamma : float
        γ of the RLS solution y*.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Diffusion, Graph, theory
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> heat, signal = Diffusion(t=1), np.array([4, 3, 2, 1])
    >>> error = abs(signal - theory.rls(graph, heat, [0, 3], signal[[0, 3]], 0.01))
    >>> error <= theory.error_bound(graph, heat, [0, 3], signal, 0.01)
    array([ True,  True,  True,  True])
    """
    matrix, nodes = _matrix(graph, kernel), as_nodes(graph, nodes)
    noise = gamma * len(nodes)
    smallest = np.linalg.eigvalsh(matrix[np.ix_(nodes, nodes)])[0]
    regularization = noise * np.sqrt(matrix.diagonal()) / (smallest + noise)
    factor = power_function(graph, kernel, nodes) + regularization
    return factor * native_norm(graph, kernel, signal)


def _matrix(graph: Graph, kernel: Kernel) -> Array:
    what = f"The whole kernel on {graph.n_nodes:,} nodes"
    require_memory(4 * 8 * graph.n_nodes**2, what, "next_labels works on a sample instead.")
    return kernel.columns(graph, np.arange(graph.n_nodes))


def _signal(graph: Graph, signal: Any) -> Array:
    signal = np.asarray(signal, dtype=float)
    if signal.shape[:1] != (graph.n_nodes,):
        raise InputError(f"A signal needs {graph.n_nodes} values, but has shape {signal.shape}.")
    return signal
