"""model.h5: the fitted model, for `gbflow predict` and `gbflow.load`."""

from gbflow.model.predictor.file import SavedModel
from gbflow.runs.reports.run import Run


def saved(run: Run) -> memoryview:
    content = run.result.saved
    return SavedModel().to_bytes() if content is None else content.data
