"""All that turns rows into coordinates: what the columns mean, and how they are encoded.

Every job of the workflow imports this with its data set, so the heavy modules load on first use.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from gbflow.arrays import Array
from gbflow.data.coordinates.blocks import Block
from gbflow.data.store.records import from_tree, to_tree

if TYPE_CHECKING:
    from gbflow.data.columns.schema import Schema
    from gbflow.data.coordinates.encoder import Encoder


class Encoded(NamedTuple):
    points: Array
    missing: Array | None  # as `gaps_in` finds it


@dataclass(frozen=True, eq=False)
class Preparation:
    schema: "Schema"
    encoder: "Encoder"

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.encoder.blocks

    @property
    def notes(self) -> dict[str, str]:
        """What became of each column in use."""
        dated = {field.name for field in self.schema.fields if field.convention.dates}
        return {
            name: note.replace("numbers", "dates", 1) if name in dated else note
            for name, note in self.encoder.notes.items()
        }

    @property
    def edges(self) -> Array:
        """Where each attribute's coordinates start, and the last one's end."""
        from gbflow.data.coordinates.gaps import attribute_edges

        return attribute_edges(self.encoder)

    def encode(self, rows: Any, options: Mapping[str, Any] | None = None) -> Encoded:
        """New rows: a Table, a frame, an array or a list of texts.

        `options` may settle `decimal` and `dates`, as for the fit, and say where its `encoder` is.
        """
        from gbflow.data.columns.frames import is_table, matrix_table, table_of
        from gbflow.data.coordinates.gaps import gaps_in

        is_bare = self.schema.is_matrix and hasattr(rows, "shape") and not is_table(rows)
        table = matrix_table(rows) if is_bare else table_of(rows)
        columns = self.schema.columns(table, options)
        encoder = self.encoder.using((options or {}).get("encoder"))
        points = encoder.transform(columns)
        return Encoded(points, gaps_in(encoder, columns, points))

    def state(self) -> dict[str, Any]:
        return {"schema": to_tree(self.schema), "encoder": to_tree(self.encoder)}

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> Self:
        """By hand, because the fields' types are imported only now."""
        from gbflow.data.columns.schema import Schema
        from gbflow.data.coordinates.encoder import Encoder

        return cls(from_tree(Schema, state["schema"]), from_tree(Encoder, state["encoder"]))
