"""Putting y and a graph in the order of the rows, wherever an index or a node's name tells it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gbflow.data.readers.cells.h5ad import is_anndata
from gbflow.data.readers.networks.graph_checks import warn_of_distances
from gbflow.data.readers.networks.joining import combine
from gbflow.errors import InputError, listing, suggest, warn
from gbflow.method.graphs.graph import Graph, as_graph

RULES = ("once", "sum")


def join(
    X: Any, y: Any, graph: Any, repeated_edges: str | None
) -> tuple[Any, Graph | None, list[Any] | None]:
    """y, the graph, and the graph's own names for the rows."""
    if repeated_edges not in (None, *RULES):
        raise InputError(f"repeated_edges is {repeated_edges!r}. {suggest(repeated_edges, RULES)}")
    rows, keys = _index(X), _index(y)
    nodes = _nodes(graph)
    if nodes is not None and _names_nodes(rows, nodes):
        order, by_key = rows, _lies_within(keys, rows)
    elif nodes is not None and _names_nodes(keys, nodes) and not isinstance(y, Mapping):
        order, by_key = keys, False
    else:
        order = nodes if nodes is not None else rows
        by_key = nodes is not None and _lies_within(keys, nodes) and not _is_default(keys)
        if nodes is not None and (X is not None or not (by_key or isinstance(y, Mapping))):
            _warn_of_position(nodes, rows if rows is not None or by_key else keys)
    if isinstance(y, Mapping) or (by_key and (order is nodes or not _is_default(keys))):
        y = _by_key(y, order if order is not None else pd.RangeIndex(_length(X, graph)))
    elif rows is not None and keys is not None:
        _warn_of_indexes(rows, keys)
    if graph is None:
        return y, None, None
    joined = as_graph(graph) if nodes is None else _in_order(graph, nodes, order, repeated_edges)
    if not isinstance(graph, Graph):
        warn_of_distances(joined.adjacency, "The graph")
    return y, joined, None if nodes is None else order.tolist()


def _index(source: Any) -> Any:
    if isinstance(source, Mapping):
        return _as_index(source)
    if is_anndata(source):
        return source.obs_names
    return source.index if isinstance(source, pd.Series | pd.DataFrame) else None


def _nodes(graph: Any) -> Any:
    if isinstance(graph, pd.DataFrame):
        if graph.shape[0] != graph.shape[1]:
            raise InputError(
                f"A frame as the graph must be a square adjacency matrix, not {graph.shape}. "
                "For a list of edges, pass networkx.from_pandas_edgelist(frame)."
            )
        named = [axis for axis in graph.axes if not _is_default(axis) and axis.is_unique]
        return named[0] if named else None
    return _as_index(graph) if hasattr(graph, "adj") and hasattr(graph, "edges") else None


def _as_index(names: Any) -> Any:
    return pd.Index(list(names), tupleize_cols=False)


def _is_default(index: Any) -> bool:
    return bool(index.equals(pd.RangeIndex(len(index))))


def _places(names: Any, among: Any) -> Any:
    """Where each name stands, or -1. The node 7 is also the key "7", as files blur the two."""
    places = _as_index(among).get_indexer(_as_index(names))
    texts = among.map(str)
    if (places < 0).all() and texts.is_unique:
        return texts.get_indexer(names.map(str))
    return places


def _lies_within(names: Any, among: Any) -> bool:
    if names is None or not names.is_unique or not among.is_unique:
        return False
    return bool((_places(names, among) >= 0).all())


def _names_nodes(index: Any, nodes: Any) -> bool:
    """A graph built from its edges lacks the isolated nodes, so the index may be longer."""
    return index is not None and len(nodes) > 0 and _lies_within(nodes, index)


def _by_key(y: Any, order: Any) -> Any:
    keys = _index(y)
    if not order.is_unique:
        raise InputError("y is keyed, but the index of X repeats itself. Pass y as a list.")
    places = _places(keys, order)
    if (places < 0).any():
        strangers = listing(map(repr, keys[places < 0]), 3)
        raise InputError(f"y has labels for {strangers}, which name no row or node. Remove them.")
    labels = np.full(len(order), None, dtype=object)
    for place, label in zip(places, y.values() if isinstance(y, Mapping) else y, strict=True):
        labels[place] = label
    return labels


def _length(X: Any, graph: Any) -> int:
    source = graph if X is None else X
    if isinstance(source, Graph):
        return source.n_nodes
    return (
        0 if source is None else int(source.shape[0] if hasattr(source, "shape") else len(source))
    )


def _warn_of_position(nodes: Any, index: Any) -> None:
    is_numbered = all(str(node).isdecimal() for node in nodes)
    unsorted = is_numbered and not nodes.map(lambda node: int(str(node))).is_monotonic_increasing
    disagrees = index is not None and not _is_default(index) and not _is_default(nodes)
    if unsorted or disagrees:
        warn(
            f"The rows were joined to the graph by position, in its order of nodes "
            f"({listing(nodes[:5], 4).partition(' and')[0]}, …). If they are in another order, "
            "index X and y by node, or pass y as a dict."
        )


def _warn_of_indexes(rows: Any, keys: Any) -> None:
    if len(rows) != len(keys) or rows.equals(keys):
        return
    # A default index on one side alone says nothing, as after reset_index.
    if rows.isin(keys).all() or not (_is_default(rows) or _is_default(keys)):
        warn(
            "X and y were joined by position, but their indexes differ. To join them by index, "
            "pass y.reindex(X.index); to agree, pass y.to_numpy()."
        )


def _in_order(graph: Any, nodes: Any, order: Any, rule: str | None) -> Graph:
    places = _places(nodes, order)
    if len(order) > len(nodes):
        absent = listing(map(repr, order.delete(places)), 3)
        warn(f"The graph lacks {len(order) - len(nodes):,} rows ({absent}). They have no edges.")
    if isinstance(graph, pd.DataFrame):
        is_named = _lies_within(graph.columns, graph.index) and not _is_default(graph.index)
        matrix = graph.iloc[:, _places(graph.index, graph.columns)] if is_named else graph
        entries = Graph(matrix).adjacency.tocoo()
        tails, heads, weights, rule = entries.row, entries.col, entries.data, "once"
    else:
        number = {node: index for index, node in enumerate(graph)}
        edges = [(number[u], number[v], w) for u, v, w in graph.edges(data="weight", default=1)]
        try:
            tails, heads, weights = np.array(edges, dtype=float).reshape(-1, 3).T
        except (TypeError, ValueError) as error:
            raise InputError(f"A graph's weights must be numbers: {error}.") from None
    ends = places[tails.astype(int)], places[heads.astype(int)]
    remedy = "pass repeated_edges='sum'; to agree, repeated_edges='once'"
    return Graph(combine("The graph", *ends, weights, len(order), rule, remedy))
