"""Random tables under random edits: an answer finds its own row, or none."""

import numpy as np
import pyarrow as pa
import pytest

from gbflow.data.columns.table import Layout, numbered
from gbflow.data.dataset import Dataset
from gbflow.errors import GBFlowWarning
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.matching import Match, locate
from gbflow.labelling.answers.rows import Rows

SIZE, ANSWERED = 80, 10


def rows_of(cells, ids):
    columns = [[""] * len(cells), *([ids] if ids else []), *cells.astype(str).T.tolist()]
    names = ["kind", *(["id"] if ids else []), *"abcdefgh"[: cells.shape[1]]]
    table = numbered("t", names, list(map(pa.array, columns)), len(cells), layout=Layout("csv"))
    roles = {"label_column": 0, "id_column": 1 if ids else None}
    return Rows(Dataset("t", [], np.full(len(cells), -1), None, ids, **roles), table)


def trial(seed, levels, naming):
    """For each answer: is its row still there, did it get that row, did it get a wrong one."""
    random = np.random.default_rng(seed)
    cells = random.integers(levels, size=(SIZE, random.integers(2, 8)))
    codes = random.permutation(1000)[:SIZE]

    def ids(order):
        numbers = {"lasting": codes[order], "counter": order, "refilled": range(len(order))}
        return list(map(str, numbers[naming])) if naming else None

    before = rows_of(cells, ids(np.arange(SIZE)))
    asked = random.choice(SIZE, ANSWERED, replace=False).tolist()
    answers = [before.identified(row, Answer("", "yes"), 0) for row in asked]
    order, edited = np.arange(SIZE), cells.copy()
    if random.random() < 0.5:
        order = np.delete(order, asked[:3])
    if random.random() < 0.5:
        order = random.permutation(order)
    if random.random() < 0.5:
        edited[asked[3:6], 0] += 10**7
    for row, match in zip(asked, locate(answers, rows_of(edited[order], ids(order))), strict=True):
        landed = match and order[match.row]
        # Without a lasting id, a copy of the row is as good as the row.
        twin = match and naming in (None, "refilled") and (cells[landed] == cells[row]).all()
        right = bool(landed == row or twin)
        yield row in order, right, bool(match) and not right


@pytest.mark.parametrize("naming", [None, "lasting", "counter", "refilled"])
@pytest.mark.parametrize("levels", [3, 12, 10**6])
def test_an_answer_never_lands_on_another_row(levels, naming):
    there, right, wrong = np.array([r for seed in range(40) for r in trial(seed, levels, naming)]).T
    assert not wrong.any()
    assert right[there].mean() > (0.999 if naming == "lasting" else 0.85)


def test_a_deleted_rows_answer_does_not_pass_to_one_that_shares_most_of_its_cells():
    cells = np.random.default_rng(0).integers(12, size=(SIZE, 7))
    cells[40, :5] = cells[0, :5]
    answer = rows_of(cells, None).identified(0, Answer("", "yes"), 0)
    assert locate([answer], rows_of(cells[1:], None)) == [None]


def texts_and_answers(ids):
    words = np.random.default_rng(0).choice(["Refund", "Parcel", "Login", "Late"], (SIZE, 6))
    texts = np.array([[" ".join(text)] for text in words])
    return texts, [rows_of(texts, ids).identified(row, Answer("", "yes"), 0) for row in range(40)]


def test_no_answer_passes_to_another_table_with_the_same_ids():
    ids = [f"s{row * 37 % 101}" for row in range(SIZE)]
    texts, answers = texts_and_answers(ids)
    others = np.char.add("Other ", np.roll(texts, 1))
    others[0] = texts[0]
    with pytest.warns(GBFlowWarning, match="another table"):
        assert locate(answers, rows_of(others, ids)) == [Match(0)] + [None] * 39


def test_answers_follow_texts_that_were_lower_cased_and_sorted():
    texts, answers = texts_and_answers(None)
    changed = np.sort(np.char.lower(texts), axis=0)
    found = [changed[match.row, 0] for match in locate(answers, rows_of(changed, None))]
    assert found == np.char.lower(texts[:40, 0]).tolist()


def test_rows_that_are_alike_get_fingerprints_of_their_own_in_any_order():
    cells = np.random.default_rng(0).integers(8, size=(SIZE, 2))
    order = np.argsort(cells[:, 0], kind="stable")
    before, after = (rows_of(own, None).fingerprints(["a", "b"]) for own in (cells, cells[order]))
    assert len(set(before)) == SIZE
    assert np.array_equal(after, before[order])
