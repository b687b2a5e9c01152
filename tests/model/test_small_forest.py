import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from gbflow.model.default.small_forest import votes


@pytest.mark.parametrize("levels", [2, 1000])
def test_it_votes_as_scikit_learns_forest_does(levels):
    random = np.random.default_rng(levels)
    points = random.integers(levels, size=(200, 6)).astype(float)
    points[:, 5] = 1
    codes = (points[:, :2] >= levels / 2).sum(axis=1)[:24]
    codes[:3] = 2 - codes[:3]
    forest = RandomForestClassifier(600, max_features=0.4, oob_score=True, random_state=0)
    forest.fit(points[:24], codes)
    everywhere, out_of_bag = votes(points, np.arange(24), np.eye(3)[codes], 2000, 0.4)
    assert abs(everywhere - forest.predict_proba(points)).mean() < 0.02
    assert abs(out_of_bag - forest.oob_decision_function_).mean() < 0.03
