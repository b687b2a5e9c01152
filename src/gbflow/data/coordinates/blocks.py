"""Which coordinates came from which column."""

from dataclasses import dataclass

from gbflow.data.columns.column import Kind


@dataclass(frozen=True)
class Block:
    """The coordinates `start:stop`, which encode the column or columns called `name`."""

    name: str
    kind: Kind
    start: int
    stop: int
