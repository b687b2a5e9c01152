"""What the next run needs in order to say what changed."""

from gbflow.data.store import hdf5
from gbflow.data.store.records import to_tree
from gbflow.runs.reports.changes import KIND
from gbflow.runs.reports.run import Run


def remembered(run: Run) -> memoryview:
    return hdf5.to_bytes(KIND, "", to_tree(run.changes.snapshot), {})
