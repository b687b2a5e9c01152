"""The first step: a data set from the paper, or from a user's files."""

from pathlib import Path

from gbflow.config.keys import Record


def dataset(settings: Record, download: Path | None = None) -> Record:
    if "dataset" in settings["data"]:
        from gbflow.datasets.builtin import load_builtin

        return vars(load_builtin(settings, download))
    from gbflow.datasets.user_data import load_user_data

    return vars(load_user_data(settings))
