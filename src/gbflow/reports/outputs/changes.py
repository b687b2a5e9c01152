"""What the next run needs in order to say what changed."""

from gbflow.reports.changes import KIND
from gbflow.reports.run import Run
from gbflow.store import hdf5
from gbflow.store.records import to_tree


def remembered(run: Run) -> memoryview:
    return hdf5.to_bytes(KIND, "", to_tree(run.changes.snapshot), {})
