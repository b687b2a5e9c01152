"""The compiled inner loop of Clenshaw's recurrence. Only large jobs import it, and so numba."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from gbflow.arrays import Array
from gbflow.method.solvers.compiling import broadcast, compiled

CACHE_LINE = 64
PREFETCH_DISTANCE = 64  # in stored entries; `indices` must be padded by as many


@intrinsic
def _update_row(  # type: ignore[no-untyped-def]
    _context, indices, weights, start, stop, current, previous, row, lanes
):
    """previous[row] = sum(weights[e] * current[indices[e]] for e in start:stop) - previous[row].

    Written as LLVM vectors so that a whole row of the block stays in registers; numba's
    own vectorizer stores it after every entry. The length of the tuple `lanes` is the width.
    """

    def emit(context, builder, signature, values):  # type: ignore[no-untyped-def]
        def data(position: int) -> Any:
            return context.make_array(signature.args[position])(
                context, builder, values[position]
            ).data

        scalar = context.get_value_type(weights.dtype)
        vector = ir.VectorType(scalar, lanes.count)
        size = weights.dtype.bitwidth // 8
        int32, int64, pointer = ir.IntType(32), ir.IntType(64), cgutils.voidptr_t
        columns, factors, source, target = data(0), data(1), data(4), data(5)
        prefetch = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(ir.VoidType(), [pointer, *[int32] * 3]), "llvm.prefetch"
        )

        def address(block: Any, index: Any, lane: int, kind: Any) -> Any:
            offset = builder.add(builder.mul(index, int64(lanes.count)), int64(lane))
            return builder.bitcast(builder.gep(block, [offset]), kind)

        def column(entry: Any) -> Any:
            return builder.sext(builder.load(builder.gep(columns, [entry])), int64)

        out = address(target, values[6], 0, vector.as_pointer())
        total = cgutils.alloca_once_value(builder, ir.Constant(vector, None))
        with cgutils.for_range(builder, values[3], start=values[2]) as loop:
            ahead = column(builder.add(loop.index, int64(PREFETCH_DISTANCE)))
            for lane in range(0, lanes.count, CACHE_LINE // size):
                line = address(source, ahead, lane, pointer)
                builder.call(prefetch, [line, int32(0), int32(3), int32(1)])
            factor = builder.load(builder.gep(factors, [loop.index]))
            factor = broadcast(builder, factor, lanes.count)
            gathered = address(source, column(loop.index), 0, vector.as_pointer())
            term = builder.fmul(factor, builder.load(gathered, align=size), flags=["contract"])
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        result = builder.fsub(builder.load(total), builder.load(out, align=size))
        builder.store(result, out, align=size)

    index = numba.int64
    return numba.void(indices, weights, index, index, current, previous, index, lanes), emit


@compiled
def step(
    first: int,
    last: int,
    matrix: tuple[Array, Array, Array],
    current: Array,
    previous: Array,
    coefficient: float,
    slots: Array,
    sources: Array,
    lanes: tuple[int, ...],
) -> None:
    """previous = matrix @ current - previous + coefficient * signal, for rows first:last.

    Row i of the signal is sources[slots[i]], or zero where slots[i] is negative.
    """
    starts, indices, weights = matrix
    for row in range(first, last):
        _update_row(  # type: ignore[call-arg]
            indices, weights, starts[row], starts[row + 1], current, previous, row, lanes
        )
        slot = slots[row]
        if slot >= 0:
            target, source = previous[row], sources[slot]
            for lane in range(len(target)):
                target[lane] += coefficient * source[lane]


@compiled
def collect(
    first: int, last: int, block: Array, order: Array, floor: float, out: Array, peaks: Array
) -> None:
    """Undo the reordering, zero what is below `floor`, and note each row's largest entry."""
    for row in range(first, last):
        target = out[order[row]]
        peak = 0.0
        for lane in range(out.shape[1]):
            size = abs(block[row, lane])
            peak = max(peak, size)
            target[lane] = block[row, lane] if size >= floor else 0
        peaks[row] = peak
