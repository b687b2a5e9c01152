"""In Python a column keeps its meaning at predict, and y is joined by what names its rows."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, blobs
from saving import quietly, trees
from scipy.spatial.distance import pdist, squareform

from gbflow import GBFClassifier, GBFlowWarning, InputError, next_labels
from gbflow.data.coordinates.preparation import Preparation
from gbflow.model.estimators import inputs


def prepared(frame, **options):
    """By way of its stored state."""
    given = inputs.read(GBFClassifier(**options), frame, None, None)
    return Preparation.from_state(given.preparation.state()), given.points


@pytest.mark.parametrize(
    ("fitted", "arriving"),
    [
        ([True, False, None], [True, False]),
        ([True, False, None], [1.0, 0.0]),
        ([0, 1, 1], ["FALSE", "TRUE"]),
        (["1", "2", "x"], [1, 2]),
        (["007", "1.50", "x"], [7, 1.5]),
        (["true", "false", "maybe"], [1, 0]),
        (["Red", "Dark  blue", "x"], [" RED", "dark blue"]),
        (pd.Categorical([3, 10, 7]), [3.0, 10.0]),
        ([1.5, 2, 7], ["1.5", "2"]),
        ([3, 10, 7], pd.Categorical([3, 10])),
        (["1.234", "2.000", "7,5"], ["1.234", "2.000"]),
        (["01/02/2024", "03/04/2024", "25/12/2024"], ["01/02/2024", "03/04/2024"]),
        (["2024-02-01", "2024-04-03", "2024-12-25"], pd.to_datetime(["2024-02-01", "2024-04-03"])),
        (["2 kg", "0.5 kg", "7 kg"], ["2000 g", "500 g"]),
        ([None, None, 1.5, 4], [None, ""]),
    ],
    ids=str,
)
def test_a_column_means_at_predict_what_it_meant_at_fit(fitted, arriving):
    preparation, points = prepared(pd.concat([pd.DataFrame({"x": fitted})] * 5))
    with quietly():
        assert np.array_equal(preparation.encode(pd.DataFrame({"x": arriving})).points, points[:2])


@pytest.mark.parametrize(
    ("column", "cells", "message"),
    [
        ("height", "tall", "held numbers in the fit, but now holds 'tall'"),
        ("seen", 45_000, "held dates in the fit, but now holds '45000'"),
        ("price", pd.Timestamp("2024-01-01"), "held numbers"),
    ],
)
def test_a_column_that_holds_something_else_is_refused(column, cells, message):
    frame = trees(0).drop(columns="kind")
    with pytest.raises(InputError, match=message):
        prepared(frame)[0].encode(frame.assign(**{column: cells}))


def test_columns_are_found_by_name():
    frame = trees(0)
    model = GBFClassifier().fit(frame.drop(columns="kind"), frame["kind"])
    expected = model.predict_proba(frame.drop(columns="kind"))
    with quietly():
        assert np.array_equal(model.predict_proba(frame.iloc[:, :0:-1]), expected)
    with pytest.raises(InputError, match=r"no column 'height'.*Did you mean 'heigth'"):
        model.predict(frame.rename(columns={"height": "heigth"}))
    with pytest.warns(GBFlowWarning, match="categories that the fit never saw"):
        model.predict(frame.assign(town=np.arange(len(frame)) % 4))


@pytest.mark.parametrize("form", [list, pd.Series, np.array, pd.Categorical])
def test_markers_among_text_classes(form):
    points = blobs()[0]
    with quietly():
        assert list(GBFClassifier().fit(points, form(["a", "b"] + ["-1"] * 58)).classes_) == [
            "a",
            "b",
        ]
    y = form(["a", "b"] + ["Unknown"] * 58)
    with pytest.warns(GBFlowWarning, match="58 rows.*unlabeled='Unknown'"):
        GBFClassifier().fit(points, y)
    with quietly():
        assert list(GBFClassifier(unlabeled="Unknown").fit(points, y).classes_) == ["a", "b"]


@pytest.mark.parametrize(
    "y",
    [
        ["sport;news", "news;sport"] + [None] * 58,
        [["sport", "news"], ["news"]] + [None] * 58,
        pd.Series([["sport"], {"news", "sport"}] + [None] * 58),
    ],
    ids=["text", "lists", "series"],
)
def test_several_classes_a_row_need_a_matrix(y):
    with pytest.raises(InputError, match="a matrix of 0 and 1"):
        GBFClassifier().fit(blobs()[0], y)


def test_rows_of_zeros_that_may_mean_unlabelled_are_pointed_out():
    with pytest.warns(GBFlowWarning, match="57 rows of y are all 0"):
        GBFClassifier().fit(blobs()[0], np.eye(60, 3))


def test_indexes_in_two_orders_are_pointed_out():
    frame = trees(0)
    X, y = frame.drop(columns="kind"), frame["kind"]
    with pytest.warns(GBFlowWarning, match=r"y\.reindex\(X\.index\)"):
        GBFClassifier().fit(X, y[::-1])
    with quietly():
        GBFClassifier().fit(X[::-1], y[::-1])
        GBFClassifier().fit(X[5:], y[5:].reset_index(drop=True))


def barbell(name):
    """Two cliques, 0 to 4 and 5 to 9, whose nodes the graph meets in no order."""
    edges = list(nx.barbell_graph(5, 0).edges)
    order = np.random.default_rng(0).permutation(len(edges))
    return nx.Graph((name(edges[i][0]), name(edges[i][1])) for i in order)


@pytest.mark.parametrize(
    "name", [int, "n{}".format, lambda node: (node, 0)], ids=["int", "str", "tuple"]
)
def test_y_keyed_by_node_is_joined_by_node(name):
    graph, nodes = barbell(name), [name(node) for node in range(10)]
    truth = dict(zip(nodes, "aaaaabbbbb", strict=True))
    known = {nodes[0]: "a", nodes[9]: "b"}
    index = pd.Index(nodes, tupleize_cols=False)
    whole = pd.Series([known.get(node) for node in nodes], index)
    X = pd.DataFrame({"size": np.repeat([1.0, 2.0], 5)}, index)[::-1]
    ways = [
        (None, known, graph, list(graph)),
        (None, whole.dropna(), graph, list(graph)),
        (None, whole, graph, nodes),
        (None, whole, nx.to_pandas_adjacency(graph), nodes),
        (X, known, graph, nodes[::-1]),
        (X, whole.iloc[[9, *range(9)]], graph, nodes[::-1]),
        (X, whole.to_numpy()[::-1], graph, nodes[::-1]),
    ]
    for attributes, y, links, order in ways:
        with quietly():
            model = GBFClassifier().fit(attributes, y, links)
        assert model.nodes_ == order
        assert model.transduction_.tolist() == [truth[node] for node in order]
    assert len(next_labels(None, known, 2, graph=graph)) == 2


def test_a_doubtful_order_and_a_stranger_are_pointed_out():
    with pytest.warns(GBFlowWarning, match="joined to the graph by position"):
        GBFClassifier().fit(None, [0, *[-1] * 8, 1], barbell(int))
    with pytest.raises(InputError, match="labels for 77"):
        GBFClassifier().fit(None, {0: "a", 77: "b"}, barbell(int))
    with pytest.warns(GBFlowWarning, match=r"lacks 1 rows \(10\)"):
        model = GBFClassifier().fit(None, pd.Series([0, *[-1] * 8, 1, -1]), barbell(int))
    assert model.transduction_.tolist() == [0] * 5 + [1] * 5 + [-1]


def test_parallel_edges_count_once_with_a_word_or_add_up():
    graph, y = nx.MultiGraph([(0, 1), (1, 0), (0, 1), (1, 2)]), [0, -1, 1]
    with pytest.warns(GBFlowWarning, match="repeats 2 of its 4 edges.*repeated_edges='sum'"):
        assert inputs.read(GBFClassifier(), None, y, graph).graph.adjacency[0, 1] == 1
    with quietly():
        assert (
            inputs.read(GBFClassifier(repeated_edges="sum"), None, y, graph).graph.adjacency[0, 1]
            == 3
        )


def test_a_matrix_of_distances_is_pointed_out():
    points, _, y = blobs()
    with pytest.warns(GBFlowWarning, match="matrix of distances.*Convert them"):
        GBFClassifier().fit(None, y, squareform(pdist(points)))


def test_a_label_column_left_in_x_is_pointed_out():
    frame = trees(0)
    with pytest.warns(GBFlowWarning, match="X holds y itself"):
        GBFClassifier().fit(frame, frame["kind"])
    with quietly():
        GBFClassifier(ignore="kind").fit(frame, frame["kind"])


def test_the_manuals_examples():
    page = (ROOT / "docs/inputs.md").read_text(encoding="utf-8")
    examples = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    assert examples.count("assert") == 3
    with quietly():
        exec(examples, {})
