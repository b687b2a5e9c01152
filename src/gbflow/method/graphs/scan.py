"""Measuring every point in some cells, in a compiled loop several times as fast as faiss's."""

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

MOST_SCANNED = 16  # neighbours; they are kept in order in one vector
LANES = 32  # points that are measured at once
GROUP = 4  # queries that are measured side by side, so that no sum waits for its last term
CACHED_ENTRIES = 2**12  # of the points, which each query meets before the next ones are fetched
FARTHEST = np.finfo(np.float32).max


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
        cells = np.zeros((len(queries), 1), int) if cells is None else cells
        # Each cell is visited twice. Its own queries come first, as they soon rule most points out.
        count = len(self.starts) - 1
        visits = (cells + count * (np.arange(cells.shape[1]) > 0)).ravel()
        visitors = np.argsort(visits.astype(np.min_scalar_type(2 * count)), kind="stable")
        ends = np.cumsum(np.bincount(visits + 1, minlength=2 * count + 1))
        # A neighbour is one number: the bits of its distance, and then its index.
        best = np.full((len(queries), MOST_SCANNED), int(FARTHEST.view(np.int32)) << 32)
        points, queries = tuple(vars(self).values()), np.ascontiguousarray(queries, np.float32)
        _search(*points, queries, visitors // cells.shape[1], ends, k, best)
        return (best[:, :k] >> 32).astype(np.int32).view(np.float32), best[:, :k] & 2**32 - 1


@intrinsic
def _measure(_context, blocks, block, queries, rows, out):  # type: ignore[no-untyped-def]
    """Put a block's squared distances to a group of the queries in `out`, a line for each."""

    def emit(context, builder, signature, values):  # type: ignore[no-untyped-def]
        points, places, group, squares = (
            context.make_array(signature.args[at])(context, builder, values[at])
            for at in (0, 2, 3, 4)
        )
        vector, width = ir.VectorType(ir.FloatType(), LANES), builder.extract_value(places.shape, 1)
        lines = builder.bitcast(points.data, vector.as_pointer())
        lines = builder.gep(lines, [builder.mul(values[1], width)])
        members = [ir.IntType(64)(member) for member in range(GROUP)]
        starts = [builder.mul(builder.load(builder.gep(group.data, [m])), width) for m in members]
        totals = [cgutils.alloca_once_value(builder, ir.Constant(vector, None)) for _ in members]
        with cgutils.for_range(builder, width) as loop:
            line = builder.load(builder.gep(lines, [loop.index]), align=4)
            for start, total in zip(starts, totals, strict=True):
                own = builder.load(builder.gep(places.data, [builder.add(start, loop.index)]))
                offset = builder.fsub(line, broadcast(builder, own, LANES))
                square = builder.fmul(offset, offset, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), square, flags=["contract"]), total)
        lines = builder.bitcast(squares.data, vector.as_pointer())
        for member, total in zip(members, totals, strict=True):
            builder.store(builder.load(total), builder.gep(lines, [member]), align=4)

    return numba.void(blocks, numba.int64, queries, rows, out), emit


@intrinsic
def _within(_context, bits, member, bound):  # type: ignore[no-untyped-def]
    """A bit for each lane of a line within `bound`. Positive floats sort as their bits do."""

    def emit(context, builder, signature, values):  # type: ignore[no-untyped-def]
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        lines = builder.bitcast(data, ir.VectorType(ir.IntType(32), LANES).as_pointer())
        line = builder.load(builder.gep(lines, [values[1]]), align=4)
        below = builder.icmp_unsigned("<=", line, broadcast(builder, values[2], LANES))
        return builder.zext(builder.bitcast(below, ir.IntType(LANES)), ir.IntType(64))

    return numba.int64(bits, numba.int64, numba.int32), emit


@intrinsic
def _insert(_context, best, row, key):  # type: ignore[no-untyped-def]
    """Put `key` in its place in a sorted row, without a branch. The last entry drops out."""

    def emit(context, builder, signature, values):  # type: ignore[no-untyped-def]
        vector, places = (ir.VectorType(ir.IntType(bits), MOST_SCANNED) for bits in (64, 32))
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        address = builder.gep(builder.bitcast(data, vector.as_pointer()), [values[1]])
        old, new = builder.load(address, align=8), broadcast(builder, values[2], MOST_SCANNED)
        shift = ir.Constant(places, [MOST_SCANNED, *range(MOST_SCANNED - 1)])
        before = builder.shuffle_vector(old, new, shift)
        new = builder.select(builder.icmp_signed(">", before, new), before, new)
        builder.store(
            builder.select(builder.icmp_signed("<", old, new), old, new), address, align=8
        )

    return numba.void(best, numba.int64, numba.int64), emit


@compiled
def _search(
    blocks: Array,
    indices: Array,
    starts: Array,
    queries: Array,
    visitors: Array,
    ends: Array,
    k: int,
    best: Array,
) -> None:
    bits, rows = np.empty((GROUP, LANES), np.int32), np.zeros(GROUP, np.int64)
    tile = 1 + CACHED_ENTRIES // blocks[0].size
    for visit in range(len(ends) - 1):
        cell = visit % (len(starts) - 1)
        for first in range(starts[cell], starts[cell + 1], tile):
            for start in range(ends[visit], ends[visit + 1], GROUP):
                size = min(GROUP, ends[visit + 1] - start)
                for member in range(size):
                    rows[member] = visitors[start + member]
                for block in range(first, min(first + tile, starts[cell + 1])):
                    _measure(blocks, block, queries, rows, bits)  # type: ignore[call-arg]
                    for member in range(size):
                        row = rows[member]
                        near: int = _within(bits, member, np.int32(best[row, k - 1] >> 32))  # type: ignore[call-arg]
                        while near:
                            lane = trailing_zeros(near)  # type: ignore[call-arg]
                            key = np.int64(bits[member, lane]) << 32 | indices[block, lane]
                            _insert(best, row, key)  # type: ignore[call-arg]
                            near &= near - 1
