"""What docs/python.md says of unreached nodes, searches and loaded models."""

import networkx as nx
import numpy as np
import pytest
from conftest import blobs
from sklearn.model_selection import GridSearchCV, KFold

from gbflow import Diffusion, GBFClassifier, GBFlowWarning, load


@pytest.mark.parametrize(("classes", "marker"), [(("a", "b"), None), ((5, 7), -1)])
def test_an_unreached_new_node_gets_no_class(classes, marker):
    model = GBFClassifier().fit(None, {0: classes[0], 33: classes[1]}, graph=nx.karate_club_graph())
    with pytest.warns(GBFlowWarning, match="2 nodes are unreached"):
        found = model.predict(None, graph=nx.Graph([("near", 32), ("far", "farther")]))
    assert found.tolist() == [classes[1], marker, marker]


def test_a_row_whose_classes_tie_is_told_to_be_a_guess():
    model = GBFClassifier().fit([[0.0], [0.0], [5.0], [5.1], [9.0]], [0, 1, 0, -1, 1])
    with pytest.warns(GBFlowWarning, match="tie for 1 rows"):
        assert model.predict([[0.0]]).tolist() == [0]


@pytest.mark.parametrize(("classes", "gap"), [((0.0, 1.0), np.nan), (("a", "b"), None)])
def test_a_grid_search_takes_gaps_with_a_plain_splitter(classes, gap):
    points, truth, _ = blobs()
    y = np.array([classes[code] if row % 5 < 2 else gap for row, code in enumerate(truth)])
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(GBFClassifier(Diffusion(5)), {"gamma": [1e-3]}, cv=folds)
    assert search.fit(points, y).best_score_ == 1


def test_a_loaded_model_names_what_it_lacks(tmp_path):
    GBFClassifier().fit(*blobs()[::2]).save(tmp_path / "model.h5")
    with pytest.raises(AttributeError, match="review_ comes with fit"):
        load(tmp_path / "model.h5").review_  # noqa: B018
