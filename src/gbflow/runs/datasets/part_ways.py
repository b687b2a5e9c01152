"""How each part of a table writes its numbers and dates, settled before the parts are pooled."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gbflow.data.columns.ambiguity import Clues, Precedent, settle
from gbflow.data.columns.quantities import QuantityReader
from gbflow.data.columns.strings import name_key
from gbflow.data.columns.table import Table
from gbflow.errors import listing, warn

Ways = dict[str, str]  # by the key of a column's name, as --decimal or --dates would say it


def clues_of(table: Table, options: Mapping[str, Any]) -> dict[str, Clues]:
    """For each of a part's columns of numbers or dates, by the key of its name."""
    others = [options[key] for key in ("label", "id") if key in options]
    others += [name for key in ("ignore", "categorical", "text") for name in options.get(key, ())]
    skipped = {table.find(name, "such") for name in others}
    reader = QuantityReader(table, options)
    return {
        name_key(name): clues
        for column, name in enumerate(table.names)
        if column not in skipped and (clues := reader.clues(column))
    }


def settle_parts(
    parts: Mapping[str, dict[str, Clues]], asked: Mapping[str, Any]
) -> dict[str, Ways]:
    """By part. One that cannot tell by itself follows `asked`, or else the other parts."""
    columns: dict[tuple[str, str], dict[str, Clues]] = defaultdict(dict)
    for part, found in parts.items():
        for name, clues in found.items():
            columns[name, clues.option][part] = clues
    ways: dict[str, Ways] = {part: {} for part in parts}
    for (name, option), by_part in columns.items():
        for part, way in _settle_column(by_part, asked.get(option)).items():
            ways[part][name] = way
    return ways


def _settle_column(parts: dict[str, Clues], asked: str | None) -> dict[str, str]:
    witnesses = {clues.shown: part for part, clues in reversed(parts.items()) if clues.shown}
    sure = [clues for clues in parts.values() if clues.shown or not clues.open]
    sizes = [size for clues in sure for size in clues.spans.get(clues.shown or ".", ())]
    precedent = Precedent(
        "the other parts",
        way=next(iter(witnesses)) if len(witnesses) == 1 else None,
        span=(min(sizes), max(sizes)) if sizes else (),
    )
    yields = any(clues.shown in (None, asked) for clues in parts.values())
    ways, doubted = {}, defaultdict(list)
    for part, clues in parts.items():
        clues = replace(clues, usual=None) if len(witnesses) > 1 else clues
        settled = settle(clues, asked, precedent, yields)
        if clues.open and settled.way is None:
            differ = " and ".join(witnesses.values()) + " differ in this. "
            raise clues.refusal(
                differ
                * (len(witnesses) > 1)
                + f"Say how this part is written with `{clues.option}` under `data`. "
                "A part that shows its own way keeps it."
            )
        if settled.way:
            ways[part] = settled.way
        if settled.doubt:
            doubted[settled.way, clues.shown].append((part, settled))
    for (first, settled), *others in doubted.values():
        likewise = f"Likewise in {listing((part for part, _ in others), 3)}. " * bool(others)
        remedy = f"If that is wrong, correct the part, or `{parts[first].option}` under `data`."
        warn(settled.told(parts[first], likewise + remedy))
    return ways
