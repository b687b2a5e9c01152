"""The classes' names: which class a typed name means, after any renaming."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import permutations
from unicodedata import normalize

from gbflow.data.columns.strings import spelling_free, text_of
from gbflow.data.label_sets import NONE, joined, members
from gbflow.data.readers.tables.classes import listed
from gbflow.data.readers.tables.several import names_of
from gbflow.errors import InputError, listing, suggest, warn
from gbflow.labelling.answers.answer import RENAME, Answer
from gbflow.labelling.answers.events import standing
from gbflow.labelling.answers.saved import CODE_PAGES

LONGEST_CODE = 12  # digits, in a class such as 007


class ClassNames:
    """An old name goes on meaning its class: in the table, in old answers and in late sheets."""

    def __init__(
        self, names: Iterable[str], events: Sequence[Answer], exact: bool, several: bool = False
    ) -> None:
        """Of several spellings among the `names`, the first is kept."""
        self._exact, self.several = exact, several
        self._labels = {"": ""}
        self._key = str if exact else spelling_free
        self._spellings = {self._key(name): name for name in reversed(list(names))}
        self._meant = {"": ""}
        self._slots: dict[str, int] = {}  # by key. A renaming keeps the slot, and a merge has two
        self._renamings = defaultdict[str, list[Answer]](list)
        for event in standing([event for event in events if event.action == RENAME]):
            self._renamings[self._key(event.old_name)].append(event)
        self._new_names: dict[str, str] = {}
        for key, renamings in self._renamings.items():
            old, wanted = renamings[0].old_name, sorted({r.answer for r in renamings} - {""})
            self._spellings.setdefault(key, old)
            if len(set(map(self._key, wanted))) > 1:
                warn(
                    f"The class {old!r} was given different new names: {listing(wanted)}. It keeps "
                    "its name until you choose, on the page or with --rename."
                )
            elif wanted:
                self._new_names[key] = wanted[0]
        for name in sorted(self._new_names.values()):
            self._spellings.setdefault(self._key(name), name)
        for event in events if several else ():  # a list shows that "Food, drink" is one class
            for name in map(text_of, listed(event.answer) or ()):
                self(name)

    def __call__(self, typed: str) -> str:
        """The class's present name; a name not met before is a new class."""
        if typed not in self._meant:
            self._meant[typed] = self._followed(self._spelt(typed))
        return self._meant[typed]

    def label(self, typed: str) -> str:
        """A whole answer under the present names: a class, or a set in its one spelling."""
        if not self.several:
            return self(typed)
        if typed not in self._labels:
            self._labels[typed] = joined(map(self, self._split(typed)))
        return self._labels[typed]

    def classes_of(self, *labels: str) -> list[str]:
        """The single classes in some answers."""
        named = filter(None, map(self.label, labels))
        return [name for label in named for name in (members(label) if self.several else [label])]

    @property
    def former(self) -> dict[str, str]:
        """Each old name, with its class."""
        return {self._spellings[key]: self(self._spellings[key]) for key in self._new_names}

    def renamings_of(self, name: str) -> list[Answer]:
        return self._renamings.get(self._key(name), [])

    def renaming(self, old: str, new: str, classes: Collection[str]) -> list[Answer]:
        """The events, not yet signed, that give a class a new name or merge it into another."""
        present, other = self(old), self(new)
        if present not in classes:
            raise InputError(f"There is no class {old!r} to rename. {suggest(old, classes)}")
        if self._is_former(old) and other == present:
            return []
        for name in (old, new):
            if self._is_former(name) and other != present:
                raise InputError(
                    f"{name!r} was renamed {self(name)!r}, and still means that class. "
                    "Use another name."
                )
        if self.several and spelling_free(new) == NONE:
            raise InputError(f"{new!r} stands for a row with no class. Use another name.")
        if new == present:
            return []
        if other != present and other in classes:
            new = other
        pairs = [(new, "")] * self._is_former(new) + [(present, new)]
        return [Answer("", to, asked="", action=RENAME, old_name=name) for name, to in pairs]

    def slots(self, given: Iterable[str], events: Iterable[Answer]) -> dict[str, int]:
        """A number for each class, for its key and colour, which nothing said later changes."""
        slots, taken = self._slots, 0
        said = [(name, "") for name in given]
        for event in events:
            is_set = self.several and event.action != RENAME
            named = self._split(event.answer) if is_set else [event.answer]
            said += [(name, event.old_name) for name in named]
        for name, old_name in said:
            key = self._key(self._spelt(name)) if name else ""
            if key and key not in slots:
                slots[key] = slots.get(self._key(old_name), taken)
                taken = max(taken, slots[key] + 1)
        found = {self(self._spellings[key]): slot for key, slot in slots.items()}
        return {name: slots.get(self._key(name), slot) for name, slot in found.items()}

    def shares(self, told: Mapping[str, float]) -> dict[str, float]:
        """Shares of the rows, under the classes' present names. Merged classes add up."""
        parts = defaultdict[str, dict[int | None, float]](dict)
        for name in sorted(told, key=lambda name: not self._is_former(name)):
            slot = self._slots.get(self._key(name))
            parts[name if slot is None else self(name)][slot] = told[name]
        for name, part in list(parts.items()):
            slots = {n for key, n in self._slots.items() if self(self._spellings[key]) == name}
            if self._key(name) not in map(self._key, told) and slots - part.keys():
                del parts[name]
                warn(f"class_shares: {name!r} was merged from several classes. Give its new share.")
        return {name: sum(part.values()) for name, part in parts.items()}

    def _split(self, typed: str) -> list[str]:
        return names_of(typed, lambda name: self._key(name) in self._spellings)

    def _is_former(self, name: str) -> bool:
        return self._key(name) in self._new_names and self._key(self(name)) != self._key(name)

    def _spelt(self, typed: str) -> str:
        for reading in (typed, *(() if self._exact else _repairs(typed))):
            if self._key(reading) in self._spellings:
                return self._spellings[self._key(reading)]
        return self._spellings.setdefault(self._key(typed), typed)

    def _followed(self, name: str) -> str:
        path: list[str] = []
        while new := self._new_names.get(self._key(name)):
            if new in path:  # a change of case, or two people merged two classes in opposite ways
                return min(path[path.index(new) :])
            path.append(name := new)
        return self._spellings[self._key(name)]


def require_a_name(typed: str) -> str:
    name = typed.encode(errors="replace").decode().replace("\0", "").strip()
    if name in ("", "?"):
        raise InputError("A class needs a name. If you cannot tell, skip the row.")
    return name


def _repairs(typed: str) -> Iterator[str]:
    """What may have been meant, before a keyboard or a spreadsheet had its way."""
    yield normalize("NFKC", typed).removesuffix(".")
    for read_as, saved_as in () if typed.isascii() else permutations(["utf-8", *CODE_PAGES], 2):
        with suppress(UnicodeError):
            yield typed.encode(read_as).decode(saved_as)
    if typed.isdecimal():
        yield from (typed.zfill(width) for width in range(2, LONGEST_CODE))
