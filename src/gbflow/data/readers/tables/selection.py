"""One way in: from any table to its typed columns, with a role for each."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow.compute as pc
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns import roles
from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.fields import Field, FieldReader
from gbflow.data.columns.names import ADDED
from gbflow.data.columns.roles import Exclusion, IdEvidence
from gbflow.data.columns.schema import Schema
from gbflow.data.columns.strings import is_filled, name_key, to_numpy
from gbflow.data.columns.table import Table
from gbflow.data.coordinates import text
from gbflow.data.coordinates.encoder import Encoder
from gbflow.data.coordinates.gaps import gaps_in
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.coordinates.text import is_free_text
from gbflow.data.coordinates.twins import text_twins
from gbflow.errors import InputError, listing, warn
from gbflow.machine import in_order
from gbflow.progress import track

OVERRIDES = {"numeric": Kind.NUMBER, "categorical": Kind.CATEGORY, "text": Kind.TEXT}
MOST_NODES = 0.5  # a column that names this share of the edges' nodes does so by no chance
THREADED_ROWS = 20_000  # a shorter column is read mostly by Python, on one thread at a time


@dataclass(frozen=True, eq=False)
class Selection:
    schema: Schema
    columns: list[Column]  # those in use
    unused: dict[str, str]  # why each of the others is not
    id_column: int | None

    def prepare(
        self, options: Mapping[str, Any], extra_rows: int = 0
    ) -> tuple[Preparation | None, Array | None, dict[str, str]]:
        """The fitted preparation, the coordinates, and what became of each column.

        The coordinates end with `extra_rows` for nodes of which nothing is known.
        """
        if not self.columns:
            return None, None, {name: self.unused[name] for name in self.schema.names}
        columns = [padded(column, extra_rows) for column in self.columns]
        encoder = Encoder.fit(
            columns, options.get("metric"), options.get("scale", "auto"), text.Options.of(options)
        )
        preparation = Preparation(self.schema, encoder)
        notes = self.unused | preparation.notes
        return preparation, encoder.transform(columns), {n: notes[n] for n in self.schema.names}

    def missing(self, preparation: Preparation | None, points: Array | None) -> Array | None:
        """The gaps behind the points that `prepare` gave."""
        if preparation is None or points is None:
            return None
        extra_rows = len(points) - self.columns[0].values.shape[0]
        columns = [padded(column, extra_rows) for column in self.columns]
        return gaps_in(preparation.encoder, columns, points)

    def twins(self, preparation: Preparation | None, points: Array | None) -> Array | None:
        """For a table with texts, a number for each row, which those that say the same share."""
        if preparation is None or points is None:
            return None
        return text_twins(self.columns, points, preparation.blocks)


def padded(column: Column, rows: int) -> Column:
    """With gaps in so many more rows."""
    values = column.values
    if not rows:
        return column
    if sparse.issparse(values) or column.kind == Kind.COUNTS:
        gaps = sparse.csr_array((rows, values.shape[1]), dtype=values.dtype)
        return replace(column, values=sparse.vstack([sparse.csr_array(values), gaps], "csr"))
    gap = np.median(values, axis=0) if column.kind == Kind.VECTOR else np.nan
    gaps = np.full((rows, *values.shape[1:]), "" if values.dtype == object else gap)
    return replace(column, values=np.concatenate([values, gaps]))


def select(
    table: Table,
    options: Mapping[str, Any],
    label: int | None = None,
    taken: Mapping[int, str] | None = None,
    overlap: Callable[[int], float] | None = None,
) -> Selection:
    """Type the columns and decide their roles, warning once of all set aside by a guess.

    `options` are the data options. `taken` gives the role of columns that have one already.
    Beside a network, `overlap` says how many of its nodes a column names.
    """
    forced = _overrides(table, options, label)
    id_column = _named_id(table, options, label, overlap)
    unused = _left_out(table, options, forced, id_column) | dict(taken or {})
    unused |= {} if label is None else {label: "the label"}

    reader, fields, columns, exclusions = FieldReader(table, options), [], [], {}
    free = [column for column in range(len(table.names)) if column not in unused]

    def typed(column: int) -> tuple[int, Field, Any, Exclusion | None]:
        are_levels = partial(roles.are_levels, table, column)
        field, values = reader.decide(column, forced.get(column), is_free_text, are_levels)
        why_not = None if column in forced else roles.exclusion_of(table, column, field, values)
        return column, field, values, why_not

    each = in_order if len(table) >= THREADED_ROWS else map
    for column, field, values, exclusion in each(typed, track(free, "Reading columns")):
        if exclusion:
            exclusions[column] = exclusion
        else:
            fields.append(field)
            columns.append(Column(field.name, field.kind, values))

    unused |= {column: f"set aside: {found.reason}" for column, found in exclusions.items()}
    if id_column is None and (likeliest := _likeliest_id(table, exclusions, overlap)) is not None:
        if options.get("guess_id", True):
            id_column, unused[likeliest] = likeliest, "the id"
        # Python has no use for ids, so there the column is as good as lost.
        if table.layout and exclusions[likeliest].as_id != IdEvidence.GUESSED:
            del exclusions[likeliest]
    _warn_of_exclusions(table, exclusions)
    id_name, label_name = (None if c is None else table.names[c] for c in (id_column, label))
    schema = Schema(
        tuple(fields), tuple(table.names), table.named, id_name, label_name, table.representation
    )
    return Selection(schema, columns, {table.names[c]: why for c, why in unused.items()}, id_column)


def _overrides(table: Table, options: Mapping[str, Any], label: int | None) -> dict[int, Kind]:
    forced: dict[int, Kind] = {}
    for option, kind in OVERRIDES.items():
        for name in options.get(option, ()):
            column = table.find(name, option)
            if forced.setdefault(column, kind) != kind:
                raise InputError(
                    f"{table.origin}: column {table.names[column]!r} cannot be both a "
                    f"{forced[column]} and a {kind}. Name it once."
                )
    return {column: kind for column, kind in forced.items() if column != label}


def _left_out(
    table: Table, options: Mapping[str, Any], forced: Collection[int], id_column: int | None
) -> dict[int, str]:
    """The columns that are no attributes whatever they hold, and why."""
    asked = {*forced, *(table.find(name, "obs") for name in options.get("obs", ()))}
    reasons = {}
    for column, name in enumerate(table.names):
        if column == id_column:
            reasons[column] = "the id"
        elif name.startswith(ADDED):
            reasons[column] = "an earlier result of gbflow"
        elif name in table.withheld:
            what = "columns of obs" if table.representation else "a reference's details"
            reasons[column] = f"left out, as {what} are unless asked for"
    ignored = [table.find(name, "ignored") for name in options.get("ignore", ())]
    unasked = {column: reason for column, reason in reasons.items() if column not in asked}
    return unasked | dict.fromkeys(ignored, "ignored, as asked")


def _named_id(
    table: Table,
    options: Mapping[str, Any],
    label: int | None,
    overlap: Callable[[int], float] | None,
) -> int | None:
    if "id" in options:
        column = table.find(options["id"], "id")
        if column == label:
            raise InputError(f"{table.origin}: the id and the label must be different columns.")
        return column
    if table.representation:
        return table.names.index(table.index[0])
    names = [name_key(name) if column != label else "" for column, name in enumerate(table.names)]
    known = roles.PLAIN_IDS + (roles.NODE_NAMES if overlap else ())
    found = [names.index(name) for name in known if name in names]
    if not found or not options.get("guess_id", True):
        return next(iter(found), None)
    if overlap:
        return _named_by_edges(table, found, label, overlap)
    if roles.is_prose(table, found[0]) and is_free_text(to_numpy(table.strings(found[0]))):
        asked = [
            table.find(name, key) for key in ("text", "ignore") for name in options.get(key, ())
        ]
        if found[0] not in asked:
            warn(
                f"The column {table.names[found[0]]!r} holds text, not ids, so it is learned "
                f"from. To agree, pass it to {table.override('text')}; if it only names the rows, "
                f"to {'--id' if table.layout else table.override('ignore')}."
            )
        return None
    return found[0]


def _named_by_edges(
    table: Table, named: list[int], label: int | None, overlap: Callable[[int], float]
) -> int:
    """The first of the columns named like ids, unless the edges go by another."""
    first = next(filter(overlap, named), named[0])
    if (share := overlap(first)) >= MOST_NODES:
        return first
    others = [c for c in range(len(table.names)) if c != label and _has_own_values(table, c)]
    best = max(others, key=overlap, default=first)
    if overlap(best) < max(MOST_NODES, 2 * share):
        return first
    if share:
        warn(
            f"The edges were joined by the column {table.names[best]!r}, which names more of their "
            f"nodes than {table.names[first]!r} does. Say which holds the ids with --id."
        )
    return best


def _has_own_values(table: Table, column: int) -> bool:
    ids = table.strings(column)
    return bool(is_filled(ids).all() and pc.count_distinct(ids).as_py() == len(ids))


def _likeliest_id(
    table: Table, exclusions: Mapping[int, Exclusion], overlap: Callable[[int], float] | None
) -> int | None:
    candidates = sorted(
        (-overlap(column) if overlap else 0, exclusion.as_id, column)
        for column, exclusion in exclusions.items()
        if exclusion.as_id is not None
    )
    return next((c for *_, c in candidates if overlap or _has_own_values(table, c)), None)


def _warn_of_exclusions(table: Table, exclusions: Mapping[int, Exclusion]) -> None:
    by_reason: dict[str, list[str]] = {}
    for column, exclusion in exclusions.items():
        if exclusion.is_guess:
            by_reason.setdefault(exclusion.reason, []).append(repr(table.names[column]))
    if by_reason:
        found = "; ".join(f"{listing(names, 5)} ({why})" for why, names in by_reason.items())
        numeric, categorical, text = map(table.override, OVERRIDES)
        warn(
            f"These columns were set aside, unused: {found}. To use one, pass it to {numeric}, "
            f"{categorical} or {text}; to agree, pass it to {table.override('ignore')}."
        )
