"""The label column: which cells are unlabelled, and which spellings are one class."""

import ast
import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns import numbers
from gbflow.data.columns.strings import MISSING, factorize, spelling_free, text_of, tidy
from gbflow.data.columns.table import Table
from gbflow.data.readers.files.limits import LIMITS
from gbflow.errors import InputError, listing, warn

ALWAYS_UNLABELLED = {"", "?", "#n/a"}
SPELLINGS = 20  # no class has more
SEVERAL = "If a row may have several, pass --several, or in Python make y a matrix of 0 and 1."
USUAL_MARKERS = {"na", "n/a", "nan", "null", "<na>"}
POSSIBLE_MARKERS = {
    *MISSING,
    *("-1", "-9", "-99", "-999", "-9999", "??", "???", "unlabelled", "unlabeled", "tbd", "todo"),
    *("unassigned", "unclassified", "unbekannt", "inconnu", "desconocido", "不明", "未知"),
}
LISTS = (list, tuple, set, frozenset, dict, np.ndarray)
MARK = re.compile(r"[;|,；，]|#(?=\w)")  # between classes; the # of C# is none
PROSE_MARK = re.compile(r",\s|，|\s#|\d[,#]|[,#]\d")  # as in "Food, drink", "Line #2" and "1,5"
INTERVAL = re.compile(r"[\[(]-?[\d.]+, ?-?[\d.]+[\])]")
# NumPy prints ['a' 'b'], which Python would read as ['ab'].
ITEM = re.compile(r"""('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[\d.]++)(\s+(?=['"\d]))?""")


def names_in(cell: Any) -> list[str]:
    """The class names in one cell: the items of a list, or else what stands between marks."""
    items = listed(cell)
    if items is None:
        items = MARK.split(re.sub(r"^[\[{](.*)[\]}]$", r"\1", text_of(cell)))
    return list(dict.fromkeys(name for item in items if (name := text_of(item).strip())))


def listed(cell: Any) -> list[Any] | None:
    """The distinct items of a list, also if it was saved as text. None for any other cell."""
    cell = _literal(cell) if isinstance(cell, str) else cell
    return list(dict.fromkeys(_items(cell))) if isinstance(cell, LISTS) else None


def _literal(text: str) -> Any:
    """As JSON, Python or NumPy writes a list."""
    if text.startswith(("[", "{", "('", '("')):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return ast.literal_eval(ITEM.sub(lambda m: m[1] + "," * bool(m[2]), text))
    return text


def _items(value: Any) -> list[Any]:
    if isinstance(value, dict):  # Label Studio writes {"choices": ["a"]}
        return _items(value.get("choices", list(value.values())))
    if isinstance(value, LISTS):
        return [item for inner in value for item in _items(inner)]
    return [value] if text_of(value).strip() else []


def plain_label(text: str) -> str:
    """A list of one as its label, and an empty list as a blank."""
    items = listed(text)
    return text if items is None or len(items) > 1 else "".join(map(text_of, items)).strip()


def label_texts(table: Table, column: int) -> tuple[list[str], Array]:
    """The distinct labels, taken out of any lists of one, and each row's index among them."""
    texts, codes = factorize(table.strings(column))
    texts, merged = factorize(pa.array(map(plain_label, texts), pa.string()))
    return texts, merged[codes]


def read_classes(table: Table, column: int, options: Mapping[str, Any]) -> tuple[list[str], Array]:
    """The classes as typed, in order, and each row's class: -1 for none."""
    cells = table.strings(column)
    different = pc.count_distinct(cells).as_py()
    if different > SPELLINGS * LIMITS["classes"]:  # before each is tidied, which takes long
        _require_classes(table, column, different, len(cells))
    texts, codes = label_texts(table, column)
    counts = np.bincount(codes)
    markers = unlabelled_markers(table, column, texts, options)
    spellings = defaultdict(list)
    for index, text in enumerate(texts):
        if spelling_free(text) not in markers:
            spellings[text if options.get("exact_classes") else spelling_free(text)].append(index)
    labelled = sum(counts[variants].sum() for variants in spellings.values())
    _require_classes(table, column, len(spellings), labelled)

    ordered = sorted(spellings, key=lambda key: (numbers.parse(key) or 0, key))
    classes, recoded = [], np.full(len(texts), -1)
    for code, key in enumerate(ordered):
        variants = spellings[key]
        recoded[variants] = code
        classes.append(texts[min(variants, key=lambda i: (-counts[i], len(texts[i])))])
        if len(variants) > 1:
            warn(
                f"The labels {listing(repr(texts[i]) for i in variants)} were taken as one class, "
                f"{classes[-1]!r}. If they differ, pass --exact-classes."
            )
    if "unlabeled" not in options:
        hint_at_markers(classes, recoded[codes], "--unlabeled={}")
    if not options.get("exact_classes"):
        where = f"{table.name}, column {table.names[column]!r}"
        for key in (key for key in ordered if key[-1:] in ".!。" and key[:-1] in spellings):
            warn(
                f"{where}: {key[:-1]!r} and {key!r} were taken as two classes. If they are one, "
                "spell them alike; if not, pass --exact-classes."
            )
        require_one_class_a_row(where, classes, "If these are classes, pass --exact-classes.")
    return classes, recoded[codes]


def unlabelled_markers(
    table: Table, column: int, texts: list[str], options: Mapping[str, Any]
) -> set[str]:
    if "unlabeled" in options:
        return {"", *(spelling_free(str(marker)) for marker in options["unlabeled"])}
    # Beside blank cells, NA is more likely North America than a second way to say nothing.
    found = [text for text in texts if tidy(text) in USUAL_MARKERS]
    if "" in texts or not found:
        return ALWAYS_UNLABELLED
    warn(
        f"{found[0]!r} in column {table.names[column]!r} was taken to mean unlabelled. "
        "If it is a class, pass --unlabeled ''."
    )
    return ALWAYS_UNLABELLED | USUAL_MARKERS


def _require_classes(table: Table, column: int, classes: int, labelled: int) -> None:
    if classes > LIMITS["classes"] or (labelled > 100 and classes > 0.8 * labelled):
        raise InputError(
            f"{table.name}: column {table.names[column]!r} has {classes:,} different values in "
            f"{labelled:,} rows, too many for classes (the limit is {LIMITS['classes']:,}). "
            "Check --label; for measurements use GBFRegressor."
        )


def hint_at_markers(classes: list[str], codes: Array, override: str) -> None:
    """Point out a class that may mean "no label". `override` has {} for its name."""
    keys = [spelling_free(name) for name in classes]
    for code, key in enumerate(keys):
        count = int((codes == code).sum())
        plus_and_minus = set(keys) in ({"-1", "1"}, {"-", "+"})
        if key in POSSIBLE_MARKERS and (not plus_and_minus or count > 0.8 * len(codes)):
            warn(
                f"{classes[code]!r} ({count:,} rows) was taken as a class. "
                f"If it marks unlabelled rows, pass {override.format(classes[code])} to say so."
            )


def require_one_class_a_row(where: str, classes: list[str], otherwise: str) -> None:
    """Refuse a longer list, or sport;news beside news;sport. Point out what may be such."""
    parts = {name: frozenset(map(spelling_free, names_in(name))) for name in classes}
    several = {name: found for name, found in parts.items() if len(found) > 1}
    if all(map(INTERVAL.fullmatch, classes)):
        return
    single = {part for found in parts.values() if len(found) == 1 for part in found}
    uses = Counter(part for found in parts.values() for part in found)
    orders = Counter(several.values())

    def is_certain(name: str) -> bool:
        return bool(listed(name)) or (orders[several[name]] > 1 and "," not in name)

    def is_likely(name: str) -> bool:
        if all(uses[part] > 1 for part in several[name]):
            return True
        is_plain = not MARK.search(PROSE_MARK.sub("", re.sub(r"\(.*\)", "", name)))
        return not is_plain or (bool(several[name] & single) and numbers.parse(name) is None)

    certain = list(filter(is_certain, several))
    if suspects := certain or list(filter(is_likely, several)):
        found = f"{where}: labels such as {listing(map(repr, suspects), 2)} list several classes."
        if certain:
            raise InputError(f"{found} {SEVERAL} {otherwise}")
        warn(f"{found} Each was taken as a class of its own. {SEVERAL} {otherwise}")
