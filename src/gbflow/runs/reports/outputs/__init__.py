"""The table of a prediction's output files.

Each entry names a function here that takes the `Run` and returns the file's content. The table
itself imports nothing heavy, since the workflow reads it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gbflow.data.readers.citation_marks import kind_of
from gbflow.runs.config.types import DataSpec

OWN_FORMATS = {
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".xls": "xlsx",
    ".ods": "xlsx",
    ".parquet": "parquet",
    ".pq": "parquet",
    ".h5ad": "h5ad",
    ".ris": "ris",
    ".nbib": "ris",
    ".ciw": "ris",
}


@dataclass(frozen=True)
class Output:
    name: str | Callable[[DataSpec], str | None]  # None: this data has no such file
    made_by: str  # module:function
    lasting: bool = False  # the next run reads it, so the workflow must not clear it away first


def labelled_name(data: DataSpec) -> str | None:
    if "table" not in data:
        return None
    path = Path(data["table"])
    if path.suffix.lower() == ".txt" and path.is_file():  # as PubMed and Web of Science name theirs
        with path.open(encoding="utf-8", errors="ignore") as stream:
            if kind_of(stream.read(4096).replace("\0", "")):
                return "labelled.ris"
    return f"labelled.{OWN_FORMATS.get(path.suffix.lower(), 'csv')}"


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
