"""The kernels that a config or a flag can name.

An entry here is all that the schema, the flags and the workflow need to know of a kernel.
Classes are given by name, so that `gbflow --help` need not import them.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from gbflow.runs.config.parameters import (
    BOOLEAN,
    COUNT,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    VECTOR,
    Parameter,
)


@dataclass(frozen=True)
class KernelType:
    maker: str  # "module:Class", which is called with the parameters
    parameters: Mapping[str, Parameter]


LINK_MODES = ("smooth", "alone", "ignored", "neighbours", "only_neighbours", "two_steps")
KERNELS = {
    "auto": KernelType(
        "gbflow.model.recipe:Auto",
        {
            "weights": Parameter(
                {"type": "object", "minProperties": 1, "additionalProperties": NOT_NEGATIVE}
            ),
            "noise": Parameter(NOT_NEGATIVE),
            "rounds": Parameter({"type": "integer", "minimum": 0, "maximum": 100}),
            "balance": Parameter({"type": "number", "minimum": 0, "maximum": 2}),
            "links": Parameter({"enum": [None, *LINK_MODES]}),
            "without": Parameter(
                {"type": "array", "items": {"type": "string"}, "uniqueItems": True}
            ),
        },
    ),
    "diffusion": KernelType(
        "gbflow.method.kernels.diffusion:Diffusion",
        {"t": Parameter(NUMBER, True, "the diffusion time (default: 10)", flag_default=10)},
    ),
    "spline": KernelType(
        "gbflow.method.kernels.spline:Spline",
        {
            "epsilon": Parameter(POSITIVE, flag="the spline's shift (default: 0.01)"),
            "s": Parameter(POSITIVE, flag="the spline's exponent (default: 1)"),
        },
    ),
    "polynomial": KernelType(
        "gbflow.method.kernels.spectral:Polynomial",
        {"coefficients": Parameter(VECTOR, True, "the polynomial's, from c0 up")},
    ),
}


def kernel_keys(kind: str) -> dict[str, Parameter]:
    """A type's own parameters, and the keys that gbflow applies around it."""
    if kind == "auto":
        return {**KERNELS[kind].parameters, "revision": Parameter(COUNT)}
    shared = {"normalize": Parameter(BOOLEAN), "constant": Parameter(NOT_NEGATIVE)}
    return {**KERNELS[kind].parameters, **shared}
