"""Sheets that an earlier release wrote, which say less than today's."""

import csv
import json
import warnings
from contextlib import suppress
from pathlib import Path

from gbflow.data.store.spreadsheet import from_text
from gbflow.errors import GBFlowWarning, InputError
from gbflow.labelling.answers.saved import Line, read_saved

FIRST_COLUMNS = ("id", "rank", "label", "gain", "power", "margin")


def without_answer_column(sheet: Path) -> list[Line] | None:
    """The lines of a sheet from before answers were typed into it. None for any other sheet."""
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=GBFlowWarning):
        lines = read_saved(sheet, ("rank", "gain"), [*FIRST_COLUMNS, "answer", "key"])
        if not any({"answer", "key"} & line.cells.keys() for line in lines):
            return lines
    return None


def is_of_an_audit(line: Line) -> bool:
    """Only an audit hid the model's advice."""
    is_blind = all(line.cells.get(name) == "" for name in FIRST_COLUMNS[2:])
    return is_blind and line.cells.get("rank", "").isdecimal()


def audited_predictions(folder: Path) -> tuple[dict[str, str], int]:
    """If the folder's last run drew an audit: its predictions by id, and its number of labels."""
    with suppress(OSError, ValueError, KeyError, TypeError, csv.Error):
        (last,) = json.loads((folder / "run.json").read_bytes())["config"]["experiments"].values()
        if last.get("audit"):
            with (folder / "predictions.csv").open(encoding="utf-8", newline="") as stream:
                rows = [(r["id"], r["label"], r["status"]) for r in csv.DictReader(stream)]
            open_rows = {from_text(i): from_text(label) for i, label, s in rows if s != "given"}
            return open_rows, sum(status == "given" for *_, status in rows)
    return {}, 0
