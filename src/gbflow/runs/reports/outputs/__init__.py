"""The table of a prediction's output files.

Each entry names a function here that takes the `Run` and returns the file's content. The table
itself imports nothing heavy, since the workflow reads it.
"""

import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gbflow.data.readers.citation_marks import kind_of
from gbflow.runs.config.types import DataSpec

# By a table's suffix: that of the file which it comes back as. Any other table becomes CSV.
OWN_FORMATS = {
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), "xlsx"),
    **dict.fromkeys((".parquet", ".pq"), "parquet"),
    **dict.fromkeys((".ris", ".nbib", ".ciw"), "ris"),
    **dict.fromkeys((".sav", ".zsav"), "sav"),
    ".dta": "dta",
    ".h5ad": "h5ad",
}
STARTS = {
    "xlsx": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1",
    "h5ad": rb"\x89HDF",
    "sav": rb"\$FL[23]@",
    "dta": rb"<stata_dta>|.[\x01\x02]\x01\0",
}
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Output:
    name: str | Callable[[DataSpec], str | None]  # None: this data has no such file
    made_by: str  # module:function
    lasting: bool = False  # the next run reads it, so the workflow must not clear it away first


def labelled_name(data: DataSpec) -> str | None:
    if "table" not in data:
        return None
    path = Path(data["table"])
    if not path.is_file():  # a rule has yet to make it
        return f"labelled.{OWN_FORMATS.get(path.suffix.lower(), 'csv')}"
    kind = (OWN_FORMATS | {".txt": "ris"}).get(path.suffix.lower())  # as PubMed names its exports
    return f"labelled.{kind if kind and _holds(path, kind) else 'csv'}"


def _holds(path: Path, kind: str) -> bool:
    with suppress(OSError, zipfile.BadZipFile), path.open("rb") as stream:
        start = stream.read(4096)
        if kind == "ris":
            return bool(kind_of(start.decode(errors="ignore").replace("\0", "")))
        if kind == "xlsx" and start.startswith(b"PK"):
            return not WORKBOOK_PARTS.isdisjoint(zipfile.ZipFile(stream).namelist())
        return bool(re.match(STARTS[kind], start))
    return False


OUTPUTS = (
    Output("predictions.csv", "gbflow.runs.reports.outputs.predictions:table"),
    Output("next_labels.csv", "gbflow.runs.reports.outputs.next_labels:sheet"),
    Output("model.yaml", "gbflow.runs.reports.outputs.provenance:rerun_config"),
    Output("run.json", "gbflow.runs.reports.outputs.provenance:record"),
    Output("report.html", "gbflow.runs.reports.outputs.report:report"),
    Output(labelled_name, "gbflow.runs.reports.outputs.labelled:labelled"),
    Output("model.h5", "gbflow.runs.reports.outputs.model:saved"),
    Output(".next_labels.json", "gbflow.runs.reports.outputs.next_labels:batch"),
    Output(".last_run.h5", "gbflow.runs.reports.outputs.model:remembered", lasting=True),
)


def outputs_for(data: DataSpec) -> dict[str, Output]:
    names = (o.name if isinstance(o.name, str) else o.name(data) for o in OUTPUTS)
    return {name: output for name, output in zip(names, OUTPUTS, strict=True) if name}


def output_names(data: DataSpec) -> list[str]:
    """The files that the workflow's rule declares."""
    return [name for name, output in outputs_for(data).items() if not output.lasting]
