"""A graph on the fitted nodes and new ones, as the new nodes' rows of its adjacency."""

from typing import Any

import numpy as np
import pandas as pd

from gbflow.arrays import Sparse
from gbflow.errors import InputError, listing
from gbflow.model.estimators.joining import join


def new_edges(fitted: list[str], X: Any, graph: Any, repeated_edges: str | None) -> Sparse:
    """The columns are the fitted nodes and then the new ones."""
    if not hasattr(graph, "adj") and not isinstance(graph, pd.DataFrame):
        joined = join(None, None, graph, repeated_edges)[1]
        assert joined is not None
        if joined.n_nodes <= len(fitted):
            raise InputError(
                f"The graph has {joined.n_nodes:,} nodes. It must hold the {len(fitted):,} of the "
                "fit, in their order, and then the new ones."
            )
        return joined.adjacency[len(fitted) :]
    _, joined, nodes = join(None, {}, graph, repeated_edges)
    assert joined is not None
    names = pd.Index(map(str, nodes or range(joined.n_nodes)))
    new = names.difference(fitted, sort=False)
    if not len(new) or len(new) == len(names):
        raise InputError(
            f"The graph must join new nodes to those of the fit ({listing(fitted, 3)}). "
            "The fitted nodes' own labels are in transduction_."
        )
    index = X.index.map(str) if isinstance(X, pd.DataFrame) else new
    if index.is_unique and new.isin(index).all():
        new = index
    places = names.get_indexer([*fitted, *new])
    adjacency = joined.adjacency.copy()
    adjacency.resize(len(names) + 1, len(names) + 1)  # the last stands for those that it lacks
    places = np.where(places < 0, len(names), places)
    return adjacency[places[len(fitted) :]][:, places]
