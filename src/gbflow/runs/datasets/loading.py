"""The first step: a data set from the paper, or from a user's files."""

from dataclasses import replace
from pathlib import Path

from gbflow.data.dataset import Dataset
from gbflow.runs.config.settings import DatasetSettings


def dataset(settings: DatasetSettings, download: Path | None = None) -> Dataset:
    if "dataset" in settings["data"]:
        from gbflow.runs.datasets.builtin import load_builtin

        return load_builtin(settings, download)
    from gbflow.runs.datasets.user_data import load_user_data

    data = load_user_data(settings)
    return replace(data, origin=Path(data.origin).name)  # no stored file says where it was made
