"""The default model, graph included, on a million rows against a hundred thousand."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.data import clusters, few_labels
from benchmarks.measure import show, target, timed
from gbflow import GBFClassifier


def fit(rows: int) -> tuple[float, float, float, float]:
    points, truth = clusters(20_000)
    GBFClassifier().fit(points, few_labels(truth, 10))  # so that loading code is not timed
    points, truth = clusters(rows)
    y = few_labels(truth, 10)
    seconds, model = timed(lambda: GBFClassifier().fit(points, y))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return seconds, gigabytes, (model.transduction_ == truth).mean(), model.graph_.recall


def main() -> None:
    runs = []
    for rows in (100_000, 1_000_000):
        # A fresh process has a peak of its own.
        with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
            runs.append(pool.submit(fit, rows).result())
        seconds, gigabytes, accuracy, recall = runs[-1]
        show(
            f"{rows:,} rows",
            seconds,
            f"s, {gigabytes:.2f} GB, {accuracy:.1%} right, recall {recall:.3f}",
        )
    target("gigabytes for a million rows", runs[1][1], at_most=4)
    target("a million rows, in runs of 100,000", runs[1][0] / runs[0][0], at_most=15)
