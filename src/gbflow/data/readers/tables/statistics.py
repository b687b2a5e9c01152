"""SPSS, Stata and SAS files, whose codes stand for their value labels."""

import codecs
import io
import re
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa

from gbflow.data.columns.column import Kind
from gbflow.data.columns.frames import cells_of, from_arrow
from gbflow.data.columns.strings import Cells, factorize, text_of
from gbflow.data.columns.table import Layout, Table, is_position
from gbflow.data.readers.files.limits import require_table_within
from gbflow.data.readers.files.raw import detect_encoding
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError, listing, warn

# How each starts, its program, pyreadstat's reader, and whether it names its encoding.
KINDS = [
    (rb"\$FL[23]@", "SPSS", "read_sav", True),
    (rb"<stata_dta><header><release>11[89]", "Stata", "read_dta", True),
    (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0", "Stata", "read_dta", False),
    (rb"\0{12}\xc2\xea\x81\x60", "SAS", "read_sas7bdat", True),
    (rb"HEADER RECORD\*{7}LIB", "SAS", "read_xport", False),
]
TRIAL = (
    "import io, sys, pyreadstat; "
    "pyreadstat.{}(io.BytesIO(sys.stdin.buffer.read()), output_format='dict', row_limit=1)"
)


def recognises(source: Source) -> bool:
    return any(re.match(kind[0], source.content) for kind in KINDS)


def read(source: Source) -> Table:
    """A value that the file declares as missing is a gap."""
    _, program, reader, _ = next(kind for kind in KINDS if re.match(kind[0], source.content))
    try:
        _try_apart(source, reader)
        values, about = stored(source)
        labels = _catalogued(source, about) if program == "SAS" else about.variable_value_labels
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # pyreadstat passes on whatever a damaged file makes it raise
        raise InputError(
            f"{source.path} is not a readable {program} file ({error}). Save it again, or name "
            "its encoding with --encoding."
        ) from None
    columns = {name: cells_of(column) for name, column in values.items()}
    for name, kind in about.readstat_variable_types.items():
        if kind == "float" and pa.types.is_floating(columns[name].type):  # 6.82, not 6.8200002
            columns[name] = columns[name].cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    notes = [f"{source.path.name} was read as a file of {program}."]
    layout = Layout("statistics", "row")
    table = from_arrow(str(source.path), pa.table(columns), layout=layout, notes=notes)
    cells = [
        _labelled(table, column, labels[name], source.options) if labels.get(name) else codes
        for column, (name, codes) in enumerate(zip(values, table.cells, strict=True))
    ]
    return replace(table, cells=cells)


def stored(source: Source, **how: bool) -> tuple[dict[str, list[Any]], Any]:
    """The columns and their description, from pyreadstat with the options `how`."""
    import pyreadstat

    *_, name, names_encoding = next(kind for kind in KINDS if re.match(kind[0], source.content))
    reader = partial(getattr(pyreadstat, name), **how)

    def load(encoding: str | None, **more: Any) -> Any:
        encoding = encoding and codecs.lookup(encoding).name.replace("_", "-")  # as iconv has it
        return reader(io.BytesIO(source.content), encoding=encoding, output_format="dict", **more)

    encoding = source.options.get("encoding")
    must_guess = not encoding and not names_encoding
    first = partial(load, "latin-1" if must_guess else encoding)  # which carries any bytes through
    _, about = first(metadataonly=True)
    require_table_within(source.path, about.number_rows or 0, about.number_columns, source.unit)
    values, about = first()
    if must_guess:
        parts = [values, *values.values(), *(v.values() for v in about.value_labels.values())]
        texts = (text for part in parts for text in part if isinstance(text, str))
        if doubtful := dict.fromkeys(text for text in texts if not text.isascii()):
            return load(detect_encoding(source.path, "\n".join(doubtful).encode("latin-1")))
    return values, about


def _try_apart(source: Source, reader: str) -> None:
    """A damaged header can crash pyreadstat, and the whole process with it."""
    command = [sys.executable, "-P", "-c", TRIAL.format(reader)]
    trial = subprocess.run(command, input=source.content, capture_output=True, check=False)
    if trial.returncode not in (0, 1):  # 1 is an exception, which the real reading will raise too
        raise ValueError("its header is damaged")


def _catalogued(source: Source, about: Any) -> dict[str, Any]:
    """SAS keeps value labels in a file of their own."""
    import pyreadstat

    for path in (source.path.with_suffix(".sas7bcat"), source.path.with_name("formats.sas7bcat")):
        if path.is_file():
            formats = pyreadstat.read_sas7bcat(path)[1].value_labels
            used = about.variable_to_label.items()  # perhaps with a width, as in TREE8.
            return {name: formats.get(key.rstrip(".0123456789")) for name, key in used}
    return {}


def _labelled(
    table: Table, column: int, labels: dict[Any, str], options: Mapping[str, Any]
) -> Cells:
    """Categories, unless the column is a measurement of which only a few values have labels."""
    names = {text_of(code).strip(): label.strip() for code, label in labels.items() if code != ""}
    codes, rows = factorize(table.cells[column])
    named = [f"{code} is {names[code]!r}" for code in codes if code in names]
    wanted = _wanted(table, column, options)
    if wanted is None:
        wanted = 2 * len(named) > sum(map(bool, codes))
        if named and not wanted:
            warn(
                f"{table.name}: few values of column {table.names[column]!r} have a label "
                f"({listing(named, 3)}), so it was read without them. If they mean no answer, "
                "declare them as missing. Otherwise pass the column to --numeric or --categorical."
            )
    if not wanted:
        return table.cells[column]
    shown = pa.array([names.get(code) or code or None for code in codes], pa.string())
    return shown.take(rows).dictionary_encode()


def _wanted(table: Table, column: int, options: Mapping[str, Any]) -> bool | None:
    """Whether the fit or the user asks for this column's labels, and not for its codes."""

    def is_among(*names: str | int) -> bool:
        places = [int(name) for name in map(str, names) if is_position(name)]
        by_name = any(column in table.matches(str(name)) for name in names)
        return by_name or column + 1 in places or column - len(table.names) in places

    for field in getattr(options.get("fitted"), "fields", ()):
        if column in table.matches(field.name):
            return field.kind != Kind.NUMBER
    if is_among(options.get("id", ""), *options.get("numeric", ())):
        return False
    if is_among(options.get("label", ""), *options.get("categorical", ())):
        return True
    return False if is_among(*options.get("ignore", ())) else None
