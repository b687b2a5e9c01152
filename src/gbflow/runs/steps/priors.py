"""The values of an experiment's priors."""

from pkgutil import resolve_name
from typing import Any

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.errors import InputError
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.spectrum import Spectrum
from gbflow.runs.config.prior_types import PRIORS
from gbflow.runs.config.settings import PriorSettings
from gbflow.runs.config.types import PriorSpec
from gbflow.runs.steps.records import PriorValues, StoredGraph


def priors(
    settings: PriorSettings, data: Dataset, stored: StoredGraph, spectrum: Spectrum | None
) -> PriorValues:
    if not settings["priors"]:
        return {}
    graph, values = stored.restored(spectrum), {}
    for name, prior in settings["priors"].items():
        try:
            values[name] = _values(name, prior, data, graph, settings["seed"])
        except InputError as error:
            raise InputError(f"The prior {name!r}: {error}") from None
    return values


def _values(name: str, prior: PriorSpec, data: Dataset, graph: Graph, seed: int) -> Array:
    kind = PRIORS[prior["type"]]
    if kind.source == "column" and name not in data.prior_columns:
        raise InputError("a built-in data set has no named columns. Use type: split.")
    if kind.source == "points" and data.points is None:
        raise InputError("it needs attributes, and there are none. Use a spectral prior.")
    sources = {"graph": graph, "points": data.points, "column": data.prior_columns.get(name)}
    options: dict[str, Any] = {"seed": seed} if kind.seeded else {}
    options |= {key: value for key, value in prior.items() if key not in ("type", "column")}
    source: Any = sources[kind.source]
    if axis := options.pop("axis", None):
        if axis > source.shape[1]:
            raise InputError(f"there are only {source.shape[1]} axes.")
        source = source[:, axis - 1]
    return resolve_name(kind.maker)(source, **options)
