"""What the tables of kernels and priors are made of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Schema = Mapping[str, Any]  # a JSON Schema

BOOLEAN: Schema = {"type": "boolean"}
NUMBER: Schema = {"type": "number"}
POSITIVE: Schema = {"type": "number", "exclusiveMinimum": 0}
NOT_NEGATIVE: Schema = {"type": "number", "minimum": 0}
COUNT: Schema = {"type": "integer", "minimum": 1}
VECTOR: Schema = {"type": "array", "items": NUMBER, "minItems": 1}
COLUMN: Schema = {"type": ["string", "integer"]}


@dataclass(frozen=True)
class Parameter:
    """A key of a kernel or a prior."""

    schema: Schema
    needed: bool = False
    flag: str = ""  # the help of a kernel's flag of the same name; without it there is no flag
    flag_default: float | None = None  # stands in for a needed value on the command line
