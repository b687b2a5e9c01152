"""The rows of one part, with the columns that its folders stand for, as in kind=oak/."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from gbflow.data.columns.strings import name_key
from gbflow.data.columns.table import Table
from gbflow.data.readers.tables.batches import read_batches
from gbflow.errors import warn
from gbflow.runs.config.settings import PartSettings

GAP = "__HIVE_DEFAULT_PARTITION__"  # as Hive, Spark and Arrow write it


def read_part(settings: PartSettings) -> Iterator[Table]:
    """In batches. A folder counts only if the config names its column, as it does the label."""
    options, path = settings["data"].copy(), Path(settings["data"]["table"])
    wanted = [options["label"], options.get("id", ""), *options.get("ignore", ())]
    wanted += [
        *options.get("numeric", ()),
        *options.get("categorical", ()),
        *options.get("text", ()),
    ]
    named = {name_key(str(name)) for name in wanted}
    added = {name: cell for name, cell in _folders(path).items() if name_key(name) in named}
    unused = [name for name in _folders(Path(settings["name"])) if name not in added]
    if name_key(str(options["label"])) in map(name_key, added):
        options["new_label"] = False
    for table in read_batches(path, options):
        for name in (name for name in unused if not table.matches(name)):
            warn(
                f"The folders {name}=… were not read as a column. To learn from it, list {name!r} "
                "under `categorical` or `numeric`; to agree, under `ignore`."
            )
        for name, cell in added.items():
            if not table.matches(name):
                table = table.with_column(name, pa.repeat(cell, len(table)))
        yield replace(table, origin=settings["name"])


def _folders(path: Path) -> dict[str, str]:
    pairs = (folder.split("=", 1) for folder in path.parent.parts if "=" in folder[1:])
    return {unquote(name): "" if cell == GAP else unquote(cell) for name, cell in pairs}
