"""model.h5: the fitted model, for `gbflow predict` and `gbflow.load`."""

from gbflow.predictor.file import SavedModel
from gbflow.reports.run import Run


def saved(run: Run) -> memoryview:
    content = run.result.saved
    return SavedModel().to_bytes() if content is None else content.data
