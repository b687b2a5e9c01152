"""The HDF5 outputs: the fitted model, and what the next run needs in order to say what changed."""

from gbflow.data.store import hdf5
from gbflow.data.store.records import to_tree
from gbflow.model.predictor.file import SavedModel
from gbflow.runs.reports.changes import KIND
from gbflow.runs.reports.run import Run


def saved(run: Run) -> memoryview:
    content = run.result.saved
    return SavedModel().to_bytes() if content is None else content.data


def remembered(run: Run) -> memoryview:
    return hdf5.to_bytes(KIND, "", to_tree(run.changes.snapshot), {})
