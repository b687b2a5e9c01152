"""Measuring every point in some cells, in a compiled loop that is five times as fast as faiss's."""

from dataclasses import dataclass
from typing import Self

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from gbflow.arrays import Array
from gbflow.method.solvers.compiling import broadcast, compiled

LANES = 32  # points that are measured at once


@dataclass(frozen=True, eq=False)
class Scan:
    """Points in single precision, cell by cell, in blocks of one coordinate after another."""

    blocks: Array  # (blocks, coordinates, LANES); a lane without a point is infinitely far
    indices: Array  # (blocks, LANES)
    starts: Array  # each cell's first block, and the end

    @classmethod
    def of(cls, points: Array, cells: Array | None = None, count: int = 1) -> Self:
        cells = np.zeros(len(points), int) if cells is None else cells
        sizes, order = np.bincount(cells, minlength=count), np.argsort(cells, kind="stable")
        starts = np.append(0, np.cumsum(-(-sizes // LANES)))
        shifts = LANES * starts[:-1] - (np.cumsum(sizes) - sizes)
        places = np.arange(len(points)) + shifts[cells[order]]
        lanes = np.full((LANES * starts[-1], points.shape[1]), np.inf, np.float32)
        indices = np.zeros(len(lanes), np.intp)
        lanes[places], indices[places] = points[order], order
        blocks = lanes.reshape(starts[-1], LANES, -1).transpose(0, 2, 1)
        return cls(np.ascontiguousarray(blocks), indices.reshape(-1, LANES), starts)

    def search(self, queries: Array, k: int, cells: Array | None = None) -> tuple[Array, Array]:
        """Squared distances and indices, nearest first, among each query's row of `cells`."""
        cells = np.zeros((len(queries), 1), np.intp) if cells is None else cells
        squares = np.full((len(queries), k), np.finfo(np.float32).max)
        found = np.zeros(squares.shape, np.intp)
        order = np.argsort(cells[:, 0])  # so that a cell stays in the cache
        queries = np.ascontiguousarray(queries, np.float32)
        _search(self.blocks, self.indices, self.starts, queries, cells, order, squares, found)
        return squares, found


@intrinsic
def _measure(_context, blocks, block, queries, row, bound, out):  # type: ignore[no-untyped-def]
    """Put a block's squared distances to a query in `out`. A bit marks each below `bound`."""

    def emit(context, builder, signature, values):  # type: ignore[no-untyped-def]
        points, places, squares = (
            context.make_array(signature.args[at])(context, builder, values[at]) for at in (0, 2, 5)
        )
        vector, width = ir.VectorType(ir.FloatType(), LANES), builder.extract_value(places.shape, 1)
        lines = builder.bitcast(points.data, vector.as_pointer())
        lines = builder.gep(lines, [builder.mul(values[1], width)])
        query = builder.gep(places.data, [builder.mul(values[3], width)])
        total = cgutils.alloca_once_value(builder, ir.Constant(vector, None))
        with cgutils.for_range(builder, width) as loop:
            own = broadcast(builder, builder.load(builder.gep(query, [loop.index])), LANES)
            offset = builder.fsub(builder.load(builder.gep(lines, [loop.index]), align=4), own)
            builder.store(builder.fadd(builder.load(total), builder.fmul(offset, offset)), total)
        total = builder.load(total)
        builder.store(total, builder.bitcast(squares.data, vector.as_pointer()), align=4)
        below = builder.fcmp_ordered("<", total, broadcast(builder, values[4], LANES))
        return builder.zext(builder.bitcast(below, ir.IntType(LANES)), ir.IntType(64))

    index = numba.int64
    return index(blocks, index, queries, index, numba.float32, out), emit


@compiled
def _search(
    blocks: Array,
    indices: Array,
    starts: Array,
    queries: Array,
    cells: Array,
    order: Array,
    squares: Array,
    found: Array,
) -> None:
    measured, last = np.empty(LANES, np.float32), squares.shape[1] - 1
    for row in order:
        for probe in range(cells.shape[1]):
            for block in range(starts[cells[row, probe]], starts[cells[row, probe] + 1]):
                nearer = _measure(blocks, block, queries, row, squares[row, last], measured)  # type: ignore[call-arg]
                while nearer:
                    lane, place = trailing_zeros(nearer), last  # type: ignore[call-arg]
                    nearer &= nearer - 1
                    if measured[lane] >= squares[row, last]:
                        continue
                    while place and squares[row, place - 1] > measured[lane]:
                        squares[row, place] = squares[row, place - 1]
                        found[row, place] = found[row, place - 1]
                        place -= 1
                    squares[row, place], found[row, place] = measured[lane], indices[block, lane]
