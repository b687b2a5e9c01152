"""50 columns of exp(-10 L) to 1e-6 on the Fashion-MNIST graph."""

import os
import subprocess
import sys
import tempfile
from itertools import count

import numpy as np
import pygsp
from scipy.sparse.linalg import expm_multiply

from benchmarks.data import fashion_graph
from benchmarks.measure import show, target, timed
from gbflow import Diffusion, Graph
from gbflow.arrays import Array
from gbflow.machine import in_bands
from gbflow.method.kernels.spectral import APPROXIMATION_SHARE
from gbflow.method.solvers.chebyshev import expand

TIME, TOLERANCE, COLUMNS, LANES = 10, 1e-6, 50, 64
FIRST_CALL = """
import time, gbflow, scipy.sparse as sparse
graph, kernel = gbflow.Graph(sparse.eye_array(60_000, k=1)), gbflow.Diffusion(1)
start = time.perf_counter()
kernel.columns(graph, range(50), 1e-3)
print(time.perf_counter() - start)
"""


def main() -> None:
    show("recall of the neighbour graph", fashion_graph().recall or 1)
    with tempfile.TemporaryDirectory() as cache:
        for what in ("compiling, once", "loading the compiled code, in each process"):
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            printed = subprocess.check_output([sys.executable, "-c", FIRST_CALL], env=environment)
            show(what, float(printed), "s")
    graph = Graph(fashion_graph().adjacency)
    nodes = np.random.default_rng(0).choice(graph.n_nodes, COLUMNS, replace=False)
    Diffusion(TIME).columns(fashion_graph(), nodes, TOLERANCE)
    show(
        "preparation: Laplacian and reordering",
        timed(lambda: graph.operator.packed(np.float32))[0],
        "s",
    )

    impulses = (np.arange(graph.n_nodes)[:, None] == nodes).astype(float)
    scipys, exact = timed(lambda: expm_multiply(-TIME * graph.laplacian, impulses))
    ours, block = timed(lambda: Diffusion(TIME).columns(graph, nodes, TOLERANCE), 7)
    order, pygsps = _pygsp(graph, impulses, exact)
    show("gbflow", ours, "s")
    show(f"PyGSP, at order {order}", pygsps, "s")
    show("SciPy", scipys, "s")
    target("largest error", np.abs(block - exact).max(), at_most=TOLERANCE)
    target("times as fast as PyGSP", pygsps / ours, at_least=15)
    target("times as fast as SciPy", scipys / ours, at_least=20)

    steps = expand(Diffusion(TIME).response, graph.interval, TOLERANCE * APPROXIMATION_SHARE).degree
    row, entries = 4 * LANES, graph.adjacency.nnz
    least = steps * (8 * entries + 3 * row * graph.n_nodes) / ours / 1e9
    show("memory bandwidth, for a += b on all threads", _bandwidth(), "GB/s")
    show("traffic, if each array is streamed once a step", least, "GB/s")
    show("traffic, counting every gathered row", least + steps * row * entries / ours / 1e9, "GB/s")


def _pygsp(graph: Graph, impulses: Array, exact: Array) -> tuple[int, float]:
    """The lowest order that meets the tolerance, and its time."""
    theirs = pygsp.graphs.Graph(graph.adjacency, lap_type="normalized")
    theirs.estimate_lmax()
    heat = pygsp.filters.Filter(theirs, lambda eigenvalues: np.exp(-TIME * eigenvalues))
    for order in count(10):
        seconds, block = timed(lambda order=order: heat.filter(impulses, order=order))
        if np.abs(block - exact).max() <= TOLERANCE:
            break
    return order, min(seconds, timed(lambda: heat.filter(impulses, order=order), 2)[0])


def _bandwidth() -> float:
    first, second = np.ones((2, 2**26))

    def add(part: slice) -> None:
        first[part] += second[part]

    return 3 * first.nbytes / timed(lambda: in_bands(add, len(first), 2**23), 5)[0] / 1e9
