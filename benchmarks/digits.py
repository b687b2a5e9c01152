"""A default fit on a small table."""

from sklearn.datasets import load_digits
from sklearn.semi_supervised import LabelSpreading

from benchmarks.data import few_labels
from benchmarks.measure import show, target, timed
from gbflow import GBFClassifier


def main() -> None:
    points, truth = load_digits(return_X_y=True)
    y = few_labels(truth, 10)
    peer = LabelSpreading(kernel="knn", n_neighbors=10, alpha=0.9, max_iter=1000)
    theirs = timed(lambda: peer.fit(points / points.max(), y), 3)[0]
    show("LabelSpreading on digits", theirs, "s")
    ours = timed(lambda: GBFClassifier().fit(points, y), 3)[0]
    target("the default fit on digits, in seconds", ours, at_most=max(10 * theirs, 1))
