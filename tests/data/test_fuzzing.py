"""Any input ends in a result or an InputError. GBFLOW_FUZZ_ROUNDS makes the search longer."""

import io
import os
import random
import re
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from saving import BY_POSITION, NETWORKS, TABLES, UNWEIGHTED, loaded, network, trees

from gbflow import InputError
from gbflow.data.columns.dates import Dates
from gbflow.data.columns.frames import table_of
from gbflow.data.columns.numbers import Numerals
from gbflow.data.columns.strings import Shapes
from gbflow.data.columns.table import Layout
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import delimited
from gbflow.data.readers.tables.grid import collect
from gbflow.data.readers.tables.odd_rows import find_odd_rows
from gbflow.data.readers.tables.selection import select

ROUNDS = int(os.environ.get("GBFLOW_FUZZ_ROUNDS", "4"))
PIECES = [
    *(sign.encode() for sign in "\"',;\t|\n\r #%{}[]()<>:*@?-+.0\\é€٣²\0\x1c\u2028"),
    *(
        b"\r\n",
        b"\n\n",
        b'""',
        b"\xff",
        b"NA",
        b"nan",
        b"inf",
        b"1e999",
        b"-1",
        b"9" * 30,
        b"1,234",
    ),
    *(b"Total", b"kind", b"id", b"source", b"weight", b"null", b"true", b"[1,2]", b"[]", b" kg"),
    *(b"01/02/2024", b"12:61", b"0000-00-00", b"@data", b"*Edges", b"sep=;\n", b"\\ud800"),
]
NODES = "id,kind\n" + "".join(f"{node},{'ab'[node % 2]}\n" for node in range(6))
GRAPH = network(0, int, 6)
SAMPLES = {
    **{f"table {name}": save(trees(0, 11)) for name, save in TABLES.items()},
    **{f"edges {name}": save(GRAPH) for name, save in (NETWORKS | UNWEIGHTED).items()},
    **{f"edges bare {name}": save([[0, 1.5] * 3] * 6) for name, save in BY_POSITION.items()},
}


def mutated(content, chance):
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        start = chance.randrange(len(content) + 1)
        stop = start + chance.choice([0, 0, 1, 3, 20, 200])
        lines = content.splitlines(keepends=True) or [b""]
        content = chance.choice(
            [
                content[:start] + chance.choice(PIECES) + content[stop:],
                content[:start] + content[stop:],
                content[:start],
                content.replace(content[start : start + 1] or b",", chance.choice(PIECES)),
                b"".join(chance.choices(lines, k=chance.randint(1, len(lines)))),
                b"".join([lines[0], *chance.choices(lines, k=chance.randint(0, 6))]),
            ]
        )[:20_000]
    return content


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_by_name(name, tmp_path):
    chance = random.Random(name + str(ROUNDS))
    for _ in range(ROUNDS):
        files = {"table": NODES} | {name.split()[0]: mutated(SAMPLES[name], chance)}
        try:
            data = loaded(tmp_path, **files)
        except InputError as error:
            assert name.split()[0] in str(error)
        else:
            assert data.points is None or len(data.points) == len(data.codes)
            assert data.adjacency is None or data.adjacency.shape[0] == len(data.codes)


def test_arrow_and_the_csv_module_read_the_same(tmp_path):
    chance, compared = random.Random(ROUNDS), 0
    for _ in range(100 * ROUNDS):
        separator = chance.choice(", \t")
        signs = ["a", "1", "é", " ", '"', "\n", "\n", "\r\n", "\r", *[separator] * 3]
        text = "".join(chance.choices(signs, k=chance.randint(3, 25)))
        source = Source(tmp_path, {"separator": separator}).holding(text.encode())
        outcomes = []
        for read in (delimited.read, lambda source: by_csv_module(source, separator)):  # noqa: B023
            try:
                grid = read(source).without_empty_rows()
                cells = [separator.join(row).rstrip(separator) for row in grid.top(len(grid))]
                outcomes.append(list(zip(grid.lines.tolist(), cells, strict=True)))
            except InputError:
                outcomes.append([])
        assert outcomes[0] == outcomes[1], text
        compared += bool(outcomes[0])
    assert compared > 30 * ROUNDS


def by_csv_module(source, separator):
    rows = delimited._rows(source.path, io.StringIO(source.text.decode(), newline=""), separator)
    return collect(source.path, rows, Layout("delimited"), "")


SPELLINGS = [
    *("1,234.50", "-$12", "(3,5 €)", "1 200 kg", "<0.01", "1e-5", "12.", "٣٫٥", "TRUE", "[1, 2]"),
    *("2024-03-05T10:00:00.5+01:00", "5. März 24", "3/25/2024 1:15 PM EST", "1 day, 2:00:00"),
]


def spelt(chance):
    """Cells that are alike but for their digits, and a little damaged."""
    text = mutated(chance.choice(SPELLINGS).encode(), chance) if chance.random() < 0.7 else b""
    text = text.decode(errors="ignore")[:60].strip() or chance.choice(SPELLINGS)
    return [re.sub("[0-9]", lambda _: chance.choice("0129"), text) for _ in range(4)]


def test_cells_of_one_shape_are_read_together_as_each_is_alone():
    chance, read = random.Random(ROUNDS), 0
    for _ in range(40 * ROUNDS):
        cells = spelt(chance) + spelt(chance)
        for values in (
            lambda shapes: Numerals(shapes).values("kg")[1],
            lambda shapes: Dates(shapes).seconds(day_first=True),
        ):
            together = values(Shapes(pa.array(cells)))
            alone = np.concatenate([values(Shapes(pa.array([cell]))) for cell in cells])
            assert np.array_equal(together, alone, equal_nan=True), cells
            read += np.isfinite(together).sum()
    assert read > 40 * ROUNDS


OBJECTS = [
    *(None, np.nan, pd.NA, pd.NaT, np.inf, True, 0, 2**70, 1.5, np.float16(2), 1j, Decimal("1.5")),
    *("", "a", "\ud800", b"\xff", [1, 2], [1], [], ["a"], {"a": 1}, {}, {1}, np.ones((2, 2))),
    *(pd.Timestamp("2024-01-01"), pd.Timestamp(0, tz="UTC"), date(1, 1, 1), time(1), timedelta(1)),
]


def test_a_frame_of_any_objects_is_read_or_refused():
    chance = random.Random(ROUNDS)

    def frame():
        pools = [chance.choices(OBJECTS + spelt(chance), k=chance.randint(1, 3)) for _ in "ab"]
        columns = [pd.Series(chance.choices(pool, k=12), dtype=object) for pool in pools]
        return pd.DataFrame(dict(zip("ab", columns, strict=True)))

    for _ in range(10 * ROUNDS):
        with suppress(InputError):
            schema = select(table := table_of(frame()), {}).schema
            find_odd_rows(table, {})
            assert all(len(column.values) == 12 for column in schema.columns(table_of(frame())))
