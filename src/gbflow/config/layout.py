"""Where the packaged workflow is."""

from gbflow.runs.config.layout import PIPELINE

__all__ = ["PIPELINE"]
