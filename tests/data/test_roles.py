"""Ids never become attributes, measurements never become ids, and the user is told."""

import numpy as np
import pandas as pd
import pytest
from conftest import write_config
from saving import csv, loaded, quietly, trees

from gbflow import GBFClassifier, GBFlowWarning, InputError
from gbflow.data.readers.tables import selection

RANDOM = np.random.default_rng(0)
SIZE = 60
SCATTERED = RANDOM.choice(9000, SIZE, replace=False) + 1000
SENTENCES = [
    f"the {tree} by the {place} has {state} leaves"
    for tree in ("oak", "elm", "ash", "yew")
    for place in ("road", "pond", "gate")
    for state in ("green", "brown", "few", "no", "wet")
]


def table(name, values):
    frame = trees(0, SIZE)[["height", "kind"]]
    frame.insert(0, name, values)
    return frame


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("", SCATTERED),
        ("Unnamed: 0", SCATTERED),
        ("index", SCATTERED),
        ("PassengerId", SCATTERED),
        ("userid", SCATTERED),
        ("ID_cliente", SCATTERED),
        ("sample", [f"S-{number}" for number in SCATTERED]),
        ("whatever", [f"x{number:x}" for number in SCATTERED]),
    ],
)
def test_a_plain_id_serves_as_the_id_without_a_word(name, values, tmp_path):
    with quietly():
        data = loaded(tmp_path, csv(table(name, values)))
    assert data.ids == list(map(str, values))
    assert data.points.shape[1] == 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("customer_number", SCATTERED),
        ("Kundennummer", SCATTERED),
        ("Order No.", SCATTERED),
        ("patient", SCATTERED),
        ("X", np.arange(SIZE) + 1),
        ("obs", RANDOM.permutation(SIZE)),
        ("kept", np.sort(RANDOM.choice(2 * SIZE, SIZE, replace=False))),
        ("zip", [f"{number:06}" for number in SCATTERED]),
        ("acct", 40_000_000 + 7 * SCATTERED),
    ],
)
def test_a_guessed_id_is_told_once_with_its_override(name, values, tmp_path):
    frame = table(name, values)
    with pytest.warns(GBFlowWarning, match=f"{name}.*--numeric") as told:
        data = loaded(tmp_path, csv(frame))
    assert (len(told), data.points.shape[1], data.ids) == (1, 1, list(map(str, values)))
    with pytest.warns(GBFlowWarning, match=f"{name}.*numeric=") as told:
        model = GBFClassifier().fit(frame.drop(columns="kind"), frame["kind"])
        model.predict(frame)
    assert len(told) == 1
    with quietly():
        assert loaded(tmp_path, csv(frame), numeric=[name]).points.shape[1] == 2
        assert loaded(tmp_path, csv(frame), ignore=[name]).points.shape[1] == 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("population", RANDOM.integers(100_000, 900_000, SIZE)),
        ("Einwohner", RANDOM.integers(100_000, 900_000, SIZE)),
        ("price", RANDOM.integers(500_000, 510_000, SIZE)),
        ("number of trees", SCATTERED),
        ("heat index", SCATTERED),
        ("paid", SCATTERED),
        ("key", RANDOM.integers(0, 12, SIZE)),
        ("fee", [f"${number}" for number in range(SIZE)]),
    ],
)
def test_a_measurement_is_no_id(name, values, tmp_path):
    with quietly():
        data = loaded(tmp_path, csv(table(name, values)))
    assert (data.ids, data.column_notes[name]) == (None, "numbers")


def test_an_id_that_repeats_is_set_aside_unless_it_has_few_levels(tmp_path):
    frame = table("patient_id", np.arange(SIZE) // 3).assign(store_id=np.arange(SIZE) % 4)
    with pytest.warns(GBFlowWarning, match=r"'patient_id' \(it is named like an id\)\."):
        data = loaded(tmp_path, csv(frame))
    assert (data.ids, data.column_notes["store_id"]) == (None, "4 categories")


def test_the_ids_are_the_column_that_the_edges_name(tmp_path):
    frame = table("gene", [f"g{number}" for number in SCATTERED])
    edges = pd.DataFrame({"from": frame["gene"][:-1].tolist(), "to": frame["gene"][1:].tolist()})
    data = loaded(tmp_path, csv(frame, index=True), edges=csv(edges))
    assert (data.ids, data.points.shape) == (frame["gene"].tolist(), (SIZE, 1))


def test_the_estimator_shows_its_columns_and_takes_the_overrides():
    frame = table("serial", np.arange(SIZE)).assign(grade=np.arange(SIZE) % 3, same=1, note="ab")
    frame.loc[::2, "note"] = "cd ef"
    y = frame.pop("kind")
    model = GBFClassifier(numeric=["serial"], categorical="grade", ignore=[1, "same"], text="note")
    with quietly():
        columns = model.fit(frame, y).columns_
    assert [note[:7] for note in columns.values()][:4] == [
        "numbers",
        "ignored",
        "3 categ",
        "ignored",
    ]
    assert columns["note"].startswith("text")
    with pytest.raises(InputError, match="Did you mean 'grade'"):
        GBFClassifier(ignore=["grad"]).fit(frame, y)
    with pytest.raises(InputError, match="cannot be both"):
        GBFClassifier(numeric=["grade"], text=["grade"]).fit(frame, y)


def test_an_array_takes_the_overrides_by_position():
    X, y = RANDOM.normal(size=(SIZE, 3)), trees(0, SIZE)["kind"]
    model = GBFClassifier(ignore=[0]).fit(X, y)
    assert np.allclose(
        model.predict_proba(X), GBFClassifier().fit(X[:, 1:], y).predict_proba(X[:, 1:])
    )


def test_free_text_is_recognised_also_beside_edges(tmp_path):
    frame = table("remark", SENTENCES).assign(id=range(SIZE))
    with pytest.warns(GBFlowWarning, match="not in the table: 99") as told:
        data = loaded(tmp_path, csv(frame), edges="0 1\n1 99\n")
    assert data.column_notes["remark"].startswith("text")
    assert (len(told), len(data.points)) == (1, SIZE + 1)


@pytest.mark.parametrize("form", [list, pd.Series, np.array, tuple])
def test_a_list_of_strings_is_text(form):
    y = [sentence.split()[1] if row % 5 == 0 else None for row, sentence in enumerate(SENTENCES)]
    model = GBFClassifier().fit(form(SENTENCES), y)
    assert model.columns_["0"].startswith("text")
    assert model.predict(form(["an elm by the road has green leaves"])).tolist() == ["elm"]


def test_what_gbflow_added_to_a_table_is_not_learned_from(tmp_path):
    frame = table("gbflow_label", np.arange(SIZE) % 2)
    assert loaded(tmp_path, csv(frame)).points.shape[1] == 1


def test_a_column_with_one_remark_is_set_aside(tmp_path):
    with pytest.warns(GBFlowWarning, match="empty but for one row"):
        data = loaded(tmp_path, csv(table("remark", ["checked"] + [""] * (SIZE - 1))))
    assert data.points.shape[1] == 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Transaction number", np.arange(SIZE) // 2),
        ("Belegnummer", 50_000 + np.arange(SIZE) // 2),
        ("Ref", np.repeat(SCATTERED[::2], 2) * 1000),
    ],
)
def test_a_number_that_names_several_rows_is_no_measurement(name, values, tmp_path):
    with pytest.warns(GBFlowWarning, match=f"'{name}' .it is named like an id"):
        assert loaded(tmp_path, csv(table(name, values))).points.shape[1] == 1
    with quietly():
        few = loaded(tmp_path, csv(table(name, np.resize(values[:8], SIZE))))
    assert few.column_notes[name] == "4 categories"


def test_a_count_is_no_id_although_it_is_called_a_number(tmp_path):
    counts = np.random.default_rng(0).lognormal(5, 1, SIZE).astype(int)
    with quietly():
        assert loaded(tmp_path, csv(table("NR", counts))).column_notes["NR"] == "numbers"


def test_keywords_are_text_although_they_are_called_id(tmp_path):
    with pytest.warns(GBFlowWarning, match="'ID' holds text, not ids"):
        data = loaded(tmp_path, csv(table("ID", SENTENCES)))
    assert (data.ids, data.column_notes["ID"][:4]) == (None, "text")
    with quietly():
        assert loaded(tmp_path, csv(table("ID", SENTENCES)), id="ID").ids == SENTENCES


def test_the_edges_choose_the_ids_against_a_column_called_name(tmp_path):
    codes = [f"g{number}" for number in SCATTERED]
    frame = table("code", codes).assign(name=["north", "south"] * (SIZE // 2))
    edges = pd.DataFrame({"origin": codes[:-1], "destination": codes[1:]})
    with quietly():
        assert loaded(tmp_path, csv(frame), edges=csv(edges)).ids == codes


def test_edges_that_fit_another_column_better_than_the_id_are_told(tmp_path):
    frame = table("code", np.arange(SIZE) + 50).assign(id=np.arange(SIZE))
    edges = pd.DataFrame({"from": np.arange(50, 109), "to": np.arange(51, 110)})
    with pytest.warns(GBFlowWarning, match=r"joined by the column 'code'.*--id"):
        assert loaded(tmp_path, csv(frame), edges=csv(edges)).ids[0] == "50"


def test_what_changes_no_label_is_a_note(tmp_path):
    frame = table("id", np.arange(SIZE) // 2).assign(office="North", floor=3, spare=None)
    with quietly():
        data = loaded(tmp_path, csv(frame))
    assert [data.column_notes[name][-5:] for name in ("office", "floor", "spare")] == [
        *("stant", "stant", "empty")
    ]
    assert any("the id '0' is repeated" in note for note in data.notes)


def test_a_config_of_the_first_release_keeps_its_row_numbers(tmp_path, classify):
    names = [f"S{number}" for number in SCATTERED]
    (tmp_path / "t.csv").write_bytes(csv(table("sample", names)))
    experiment = {"data": {"table": "t.csv", "label": "kind"}, "graph": {}, "priors": {}}
    experiment |= {"kernel": {"type": "diffusion", "t": 2}, "gamma": 0.001}

    def ids(**more):
        config = {"seed": 0, "source": "offline", "experiments": {"t": experiment | more}}
        outcome = classify("--config", write_config(tmp_path / "model.yaml", config))
        return [row["id"] for row in outcome.rows]

    assert ids() == [str(row + 1) for row in range(SIZE)]
    assert ids(next_labels=10) == names  # as later releases write it


def test_a_long_table_is_read_and_warned_of_as_on_one_thread(tmp_path, monkeypatch):
    rows = selection.THREADED_ROWS
    amounts = [f"${amount:,.2f}" for amount in np.random.default_rng(0).lognormal(7, 2, rows - 1)]
    frame = pd.DataFrame({"price": [*amounts, "ask"], "kind": ["a", "b"] + [""] * (rows - 2)})
    frame = frame.assign(**{name: [*np.arange(rows - 1) % 7, "x"] for name in "uvw"})
    frame = frame.sample(frac=1, random_state=0)  # or the words would be a note under the table
    reads = []
    for threaded_rows in (rows, rows + 1):
        monkeypatch.setattr(selection, "THREADED_ROWS", threaded_rows)
        with pytest.warns(GBFlowWarning) as told:
            points = loaded(tmp_path, csv(frame)).points
        reads.append((points.tolist(), [str(warning.message) for warning in told]))
    assert reads[0] == reads[1]
    assert len(reads[0][1]) == 4
