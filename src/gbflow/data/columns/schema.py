"""What each column meant at the fit, so that it means the same for new rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.fields import Field, FieldReader
from gbflow.data.columns.table import Table
from gbflow.errors import InputError, listing, suggest


@dataclass(frozen=True)
class Schema:
    fields: tuple[Field, ...]  # the columns in use
    names: tuple[str, ...]  # all columns, in their order
    named: bool
    id: str | None = None
    label: str | None = None
    representation: dict[str, Any] | None = None  # as in `Table`

    @property
    def is_matrix(self) -> bool:
        """Whether the fit was given a bare matrix."""
        return not self.named and self.names == ("X",)

    def columns(self, table: Table, options: Mapping[str, Any] | None = None) -> list[Column]:
        """A new table's columns, found by name, or by position where either has no names."""
        reader = FieldReader(table, options or {})
        if self.is_matrix and not isinstance(table.cells[0], Column):
            return [self._stacked(reader)]
        places = self._places(table)
        missing = [field.name for field in self.fields if field.name not in places]
        if missing:
            others = [name for i, name in enumerate(table.names) if i not in places.values()]
            raise InputError(
                f"{table.origin} has no column {listing(map(repr, missing))}, which the fit used. "
                + (suggest(missing[0], others) if others else "Add it.")
            )
        return [Column(f.name, f.kind, reader.recall(places[f.name], f)) for f in self.fields]

    def ids(self, table: Table) -> list[str] | None:
        """The new rows' ids, if they have the column that held them at the fit."""
        column = self._places(table).get(self.id) if self.id else None
        return None if column is None else table.texts(column)

    def _places(self, table: Table) -> dict[str, int]:
        if self.named and table.named:
            found = {name: table.matches(name) for name in self.names}
            return {name: columns[0] for name, columns in found.items() if len(columns) == 1}
        if not self.named and set(table.names) == set(self.names) and not table.layout:
            return {name: column for column, name in enumerate(table.names)}
        unlabelled = [name for name in self.names if name != self.label]
        for names in (self.names, unlabelled):
            if len(names) == len(table.names):
                return {name: column for column, name in enumerate(names)}
        raise InputError(
            f"{table.origin} has {len(table.names):,} columns, where the fit had "
            f"{len(self.names):,}. Without names they are matched by position, so give the same."
        )

    def _stacked(self, reader: FieldReader) -> Column:
        (field,), table = self.fields, reader.table
        if len(table.names) != field.width:
            raise InputError(
                f"{table.origin} has {len(table.names):,} columns, where the fit had a matrix "
                f"with {field.width:,}. Give the same columns, in their order, and no others."
            )
        values = [reader.recall(i, Field(name, Kind.NUMBER)) for i, name in enumerate(table.names)]
        return Column(field.name, field.kind, np.column_stack(values))
