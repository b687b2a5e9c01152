"""Other tools' spellings of one label, of none, and of several."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from conftest import blobs
from saving import csv, loaded, quietly, written

from gbflow import GBFClassifier, GBFlowWarning, InputError
from gbflow.data.readers.tables.classes import names_in

LABELS = ["elm", "rock 'n' roll", "", "", "elm", ""] * 2
LISTS = [[label] if label else [] for label in LABELS]
CHOICES = [{"choices": names} if names else None for names in LISTS]


def frame(labels):
    return pd.DataFrame({"height": np.arange(len(labels)) / 4, "kind": labels})


def lines(labels):
    return "\n".join(map(json.dumps, frame(labels).to_dict("records")))


SAVED = {
    "JSON in CSV": csv(frame(list(map(json.dumps, LISTS)))),
    "Python in CSV": csv(frame(LISTS)),
    "choices in CSV": csv(frame([json.dumps({"choices": names}) for names in LISTS])),
    "some in lists": csv(frame(LISTS[:6] + LABELS[6:])),
    "JSON Lines": lines(LISTS),
    "choices in JSON Lines": lines(CHOICES),
    "some as choices": lines(CHOICES[:6] + LABELS[6:]),
    "Parquet": written(frame(LISTS).to_parquet),
    "choices in Parquet": written(frame(CHOICES).to_parquet),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_list_of_one_is_its_label_and_an_empty_list_is_none(form, tmp_path):
    with quietly():
        data = loaded(tmp_path, SAVED[form])
    assert [[*data.classes, ""][code] for code in data.codes] == LABELS
    assert list(data.column_notes) == ["height", "kind"]


@pytest.mark.parametrize(
    "form",
    [
        list,
        pd.Series,
        pa.array,
        lambda rows: list(map(str, rows)),
        lambda rows: [{"choices": row} for row in rows],
    ],
)
def test_python_takes_lists_of_one(form):
    X, truth, _ = blobs(20)
    model = GBFClassifier().fit(X, form([["a"], ["b"]] + [[]] * 18))
    assert model.transduction_.tolist() == ["ab"[code] for code in truth]


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("a; b|c,d#e", list("abcde")),
        ("C#;F#", ["C#", "F#"]),
        ("['a' 'b']", ["a", "b"]),
        ("[1 2]", ["1", "2"]),
        ("['top 1 2']", ["top 1 2"]),
        ("{a,b}", ["a", "b"]),
        ('["Food, drink", null]', ["Food, drink"]),
        ("", []),
    ],
)
def test_the_names_in_a_cell(cell, names):
    assert names_in(cell) == names


@pytest.mark.parametrize(
    "labels",
    [["a#b", "b#a"], ['["a", "b"]', "c"], ["['a' 'b']", "['c']"], ['{"choices": ["a", "b"]}', "c"]],
)
def test_what_surely_holds_several_classes_is_refused(labels, tmp_path):
    with pytest.raises(InputError, match="list several classes"):
        loaded(tmp_path, csv(frame(labels * 3)))
    assert len(loaded(tmp_path, csv(frame(labels * 3)), exact_classes=True).classes) == 2


@pytest.mark.parametrize(
    "labels",
    [["a#b", "c"], ["a;b", "c"], ["a | b", "c"], ["a,b", "c"], ["a, b", "a"], ["1,2", "1", "2"]],
)
def test_what_may_hold_several_classes_is_pointed_out(labels, tmp_path):
    with pytest.warns(GBFlowWarning, match="list several classes"):
        loaded(tmp_path, csv(frame(labels * 3)))
    with pytest.warns(GBFlowWarning, match="list several classes"):
        GBFClassifier(unlabeled=None).fit(blobs(3 * len(labels))[0], labels * 3)


@pytest.mark.parametrize(
    "labels",
    [
        ["C", "C#", "F#"],
        ["Food, drink", "Travel"],
        ["No", "Yes, often", "Yes, rarely"],
        ["1", "1,5", "2"],
        ["Line #1", "Line #2"],
        ["(10,20]", "(20,30]", "[0,10]"],
        ["[deleted]", "kept"],
    ],
)
def test_a_class_may_have_a_mark_in_its_name(labels, tmp_path):
    with quietly():
        assert sorted(loaded(tmp_path, csv(frame(labels * 3))).classes) == sorted(labels)


def test_a_table_without_the_label_column_is_told_how_to_start_one(tmp_path):
    with pytest.raises(InputError, match=r"no label column 'topic'.*--new-label"):
        loaded(tmp_path, csv(frame(LABELS)), "topic")
