"""A sparse symmetric matrix prepared for applying Chebyshev series to blocks of signals."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.machine import in_bands, thread_count
from gbflow.method.solvers.chebyshev import Series
from gbflow.progress import track

COMPILED_FROM = 100_000  # stored entries; below that, loading numba costs more than it saves
PANEL_BYTES = 256  # a row of a panel takes half of AVX2's registers
REGISTER_BYTES = 32
SINGLE_ROUNDING = 2.0**-24


class Operator:
    """Evaluates series in `matrix`, whose eigenvalues lie in `interval`."""

    def __init__(self, matrix: Sparse, interval: tuple[float, float]) -> None:
        self.matrix = matrix
        self.interval = interval
        self.size = matrix.shape[0]
        self._packed: dict[type, tuple[Array, Array, Array]] = {}

    @cached_property
    def order(self) -> Array:
        """A numbering that keeps neighbours close in memory."""
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        return np.ascontiguousarray(reverse_cuthill_mckee(self.matrix, symmetric_mode=True))

    @cached_property
    def position(self) -> Array:
        position = np.empty_like(self.order)
        position[self.order] = np.arange(self.size)
        return position

    def apply(
        self, series: Series, nodes: Array, values: Array, rounding: float = 0, floor: float = 0
    ) -> Array:
        """series(matrix)[:, nodes] @ values, for distinct nodes.

        Single precision is used where its error stays within `rounding`. Entries smaller
        than `floor` come back as zero.
        """
        if self.matrix.nnz < COMPILED_FROM:
            return self._apply_with_scipy(series, nodes, values, floor)
        magnification = SINGLE_ROUNDING * (1 + series.steepness)
        if rounding > 4 * SINGLE_ROUNDING * np.abs(series.coefficients).sum():
            result, exposure = self._apply_compiled(series, nodes, values, floor, np.float32)
            if magnification * exposure <= rounding:
                return result
            del result
        return self._apply_compiled(series, nodes, values, floor, np.float64)[0]

    def _doubled(self) -> Sparse:
        """Twice the matrix with its interval mapped to [-1, 1], as the recurrence needs it."""
        low, high = self.interval
        doubled = self.matrix - (low + high) / 2 * sparse.eye_array(self.size, format="csr")
        doubled.data *= 4 / (high - low)
        return doubled

    def _apply_with_scipy(self, series: Series, nodes: Array, values: Array, floor: float) -> Array:
        doubled = self._doubled()
        result = np.empty((self.size, values.shape[1]))

        def fill(panel: slice) -> None:
            rows = values[:, panel].any(axis=1)
            sources, signal = nodes[rows], values[rows, panel]
            current, previous = np.zeros((2, self.size, signal.shape[1]))
            for degree in range(series.degree, -1, -1):
                following = doubled @ (current if degree else current / 2)
                following -= previous
                following[sources] += series.coefficients[degree] * signal
                current, previous = following, current
            result[:, panel] = np.where(np.abs(current) < floor, 0, current)

        in_bands(fill, values.shape[1], PANEL_BYTES // 8)
        return result

    def packed(self, dtype: type) -> tuple[Array, Array, Array]:
        """The CSR arrays of the doubled, reordered matrix."""
        from gbflow.method.solvers.recurrence import PREFETCH_DISTANCE

        if dtype not in self._packed:
            matrix = self._doubled().astype(dtype, copy=False)[self.order]
            indices = np.zeros(matrix.nnz + PREFETCH_DISTANCE, np.int32)
            indices[: matrix.nnz] = self.position[matrix.indices]
            self._packed[dtype] = (matrix.indptr.astype(np.int64), indices, matrix.data)
        return self._packed[dtype]

    def _apply_compiled(
        self, series: Series, nodes: Array, values: Array, floor: float, dtype: type
    ) -> tuple[Array, float]:
        """The result, and the largest product of an entry with its row's rounding factor."""
        from gbflow.method.solvers.recurrence import collect, step

        matrix = self.packed(dtype)
        starts = matrix[0]
        threads = thread_count()
        cuts = np.searchsorted(starts, np.linspace(0, starts[-1], threads + 1))
        cuts[-1] = self.size
        slots = np.full(self.size, -1, np.int32)
        in_order = np.argsort(self.position[nodes])  # so that the signal is read in sequence
        slots[self.position[nodes[in_order]]] = np.arange(len(nodes))
        itemsize = np.dtype(dtype).itemsize
        result: Array = np.empty((self.size, values.shape[1]), dtype)
        peaks = np.empty(self.size)
        row_rounding = 1 + np.diff(starts) / 4  # a long sum of like terms drifts
        exposure = 0.0

        with ThreadPoolExecutor(threads) as pool:

            def on_all_rows(function: Any, *arguments: Any) -> None:
                own, *others = pairwise(cuts)
                jobs = [pool.submit(function, *band, *arguments) for band in others]
                function(*own, *arguments)
                for job in jobs:
                    job.result()

            for panel in _panels(values.shape[1], PANEL_BYTES // itemsize):
                # LLVM makes poor code of a vector whose length is not a power of two.
                width = panel.stop - panel.start
                spare = max(1 << (width - 1).bit_length(), REGISTER_BYTES // itemsize) - width
                sources: Array = np.zeros((len(nodes), width + spare), dtype)
                sources[:, :width] = values[in_order, panel]
                lanes = (0,) * sources.shape[1]
                current, previous = _aligned_zeros((2, self.size, len(lanes)), dtype)
                for degree in track(range(series.degree, -1, -1), "Kernel columns"):
                    if degree == 0:
                        current *= 0.5
                    factor = dtype(series.coefficients[degree])
                    on_all_rows(step, matrix, current, previous, factor, slots, sources, lanes)
                    current, previous = previous, current
                on_all_rows(collect, current, self.order, float(floor), result[:, panel], peaks)
                exposure = max(exposure, float((peaks * row_rounding).max()))
                del current, previous
        return result, exposure


def _panels(columns: int, width: int) -> list[slice]:
    return [slice(start, min(start + width, columns)) for start in range(0, columns, width)]


def _aligned_zeros(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros that start on a cache line, so that a row touches as few lines as it can."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)
