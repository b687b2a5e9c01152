"""What the compiled loops share. Only large jobs import it, and so numba."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir


def compiled(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(function, nogil=True, cache=True)
    except RuntimeError:  # neither the package folder nor the home folder is writable
        return numba.njit(function, nogil=True)


def broadcast(builder: Any, scalar: Any, lanes: int) -> Any:
    """An LLVM vector with the scalar in each lane."""
    blank, int32 = ir.Constant(ir.VectorType(scalar.type, lanes), None), ir.IntType(32)
    first = builder.insert_element(blank, scalar, int32(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(int32, lanes), None))
