"""Names and digests on which the planning of a run and its jobs must agree."""

import hashlib
import json
from typing import Any

Record = dict[str, Any]  # what one step hands to the next

GRAPH_SHAPES = ("k", "radius", "gaussian")  # each alone defines a similarity graph
MEASURED_PRIORS = ("similarity", "circle", "line")  # the other types are partitions


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def kernel_key(method: Record) -> str:
    return digest([method["kernel"], list(method["priors"].items())])
