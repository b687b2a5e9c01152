"""Names and digests on which the planning of a run and its jobs must agree."""

import hashlib
import json

from gbflow.runs.config.types import Augmented

GRAPH_SHAPES = ("k", "radius", "gaussian")  # each alone defines a similarity graph


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def kernel_key(model: Augmented) -> str:
    return digest([model["kernel"], list(model["priors"].items())])
