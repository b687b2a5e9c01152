"""Whole sittings, with the true classes for answers."""

from dataclasses import replace

import numpy as np
import pandas as pd
from problems import block_model, clusters

from gbflow import GBFClassifier, Graph
from gbflow.labelling.page.progress import progress
from gbflow.labelling.sitting import Sitting
from gbflow.model.learners import Model


def on_points(points):
    return Sitting(Model(Graph.from_points(points, k=8), points), {}, {})


def sit(sitting, truth, total):
    while len(sitting.labels) < total:
        for _ in range(5):
            row, question = sitting.ask()
            sitting.record(row, replace(question, answer=str(truth[row])))
        sitting.adopt(sitting.refit(sitting.labels, sitting.answers))
    return np.array([*map(sitting.latest.predicted, range(len(truth)))]) == truth.astype(str)


def test_clear_classes_are_found_audited_and_then_left():
    points, truth = clusters([100] * 4, 12)
    sit(sitting := on_points(points), truth, 10)
    assert len(sitting.latest.classes) == 4
    assert not progress(sitting, False)["settled"]
    assert sit(sitting, truth, 45).all()
    assert sitting.audit.right == sitting.audit.asked >= 3
    said = progress(sitting, False)
    assert said["settled"] and "you can stop" in said["advice"]


def test_overlapping_classes_are_not_left_and_the_forecast_comes_true():
    points, truth = clusters([300, 300], 1.5)
    before = sit(sitting := on_points(points), truth, 60)
    outlook, said = sitting.latest.outlook, progress(sitting, False)
    assert not said["settled"] and "would mend" in said["advice"]
    low, high = said["accuracy"]["expected"]["interval"]
    assert low < np.delete(before, list(sitting.labels)).mean() < high
    mended = sit(sitting, truth, 160).sum() - before.sum()
    assert mended / 1.6 < outlook.mended < 1.6 * mended


def test_a_dense_network_is_not_asked_about_its_loners():
    truth, is_loner = np.arange(600) % 15, np.arange(600) >= 510
    within, between = (np.where(is_loner | is_loner[:, None], p / 40, p) for p in (0.5, 0.03))
    sitting = Sitting(Model(Graph(block_model(truth, within, between))), {}, {})
    right = sit(sitting, truth, 40)
    assert is_loner[list(sitting.labels)].mean() < 0.3
    assert right[~is_loner].mean() > 0.9


def test_a_text_is_asked_once_and_its_twins_take_its_label():
    random, words = (
        np.random.default_rng(0),
        ["pay", "card", "lost", "late", "fee", "app", "bank", "code"],
    )
    texts = sorted({" ".join(random.choice(words, 5)) for _ in range(45)})
    frame = pd.DataFrame(
        {"text": [t for text in texts for t in (text, f"{text.upper()}!", f"{text}?")]}
    )
    truth = np.repeat(random.integers(2, size=len(texts)), 3)  # nothing but a twin can tell
    model = GBFClassifier(text="text").fit(frame, {0: 0, 3: 1})._result.model
    right = sit(sitting := Sitting(model, {}, {}), truth, 30)
    asked = [row // 3 for row in sitting.labels]
    assert len(set(asked)) == 30
    assert right.reshape(-1, 3)[asked].all()
