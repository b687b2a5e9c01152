"""The page's lists of rows: the answers so far, a search, and one class's predictions."""

from collections.abc import Collection
from typing import Any

import numpy as np

from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.goal import Round
from gbflow.labelling.page.view import View
from gbflow.labelling.sitting import Sitting

LOOK_AHEAD = 10  # screenfuls: enough where nine in ten texts are copies


class Browser:
    def __init__(self, view: View, sitting: Sitting) -> None:
        self._view, self._sitting = view, sitting
        self.refused: set[tuple[str, int]] = set()  # a class, and a row that was unticked for it
        self._order = np.random.default_rng(0).permutation(sitting.size)
        self._doubts: tuple[Round | None, dict[int, str]] = None, {}

    def rows(
        self, which: str, answered: Answered, text: str, count: int, asked: Collection[int]
    ) -> dict[str, Any]:
        """The first `count` of a list. None gives away the prediction for a row being `asked`."""
        suspects = self._suspects() if which == "answers" else {}
        if which == "search":
            found = self._view.rows.containing(text).tolist()
        elif which == "answers":
            own = [row for row in reversed(answered.answers) if row not in self._sitting.given]
            found = [*answered.disputes, *sorted(own, key=lambda row: row not in suspects)]
            classes_of = answered.names.classes_of
            found = [r for r in found if not text or text in classes_of(*dict(answered.sides(r)))]
        else:
            found = self._predicted(text, count, [*answered.disputes, *asked])
        labels = self._sitting.labels
        shown = [
            {
                "row": row,
                "title": self._view.rows.title(row),
                "text": gist or self._view.cells(row)[0][1],
                "image": next(iter(self._view.images.columns(row)), None),
                "label": labels.get(row),
                "inTable": row in self._sitting.given,
                "sides": answered.sides(row),
                "suspect": suspects.get(row),
            }
            for row, gist in self._view.rows.gists(found[:count]).items()
        ]
        return {"total": len(found), "rows": shown}

    def _suspects(self) -> dict[int, str]:
        """Each label that the others speak against, and the class that they speak for."""
        latest = self._sitting.latest
        if self._doubts[0] is not latest:
            doubts = {}
            if latest.fit.solution:
                found = latest.fit.suspects()
                names = (latest.classes[code] for code in found.suggested)
                doubts = dict(zip(found.nodes.tolist(), names, strict=True))
            self._doubts = latest, doubts
        return self._doubts[1]

    def _predicted(self, name: str, count: int, unwanted: list[int]) -> list[int]:
        """In a mixed order, since the surest rows teach nothing. Each screenful goes by doubt."""
        latest = self._sitting.latest
        if not latest.fit.solution or name not in (labels := latest.fit.coded[0]):
            return []
        offered = latest.fit.coded[1] == labels.index(name)
        refused = (row for label, row in self.refused if label == name)
        offered[[*self._sitting.labels, *unwanted, *refused]] = False
        found: list[int] = self._order[offered[self._order]].tolist()
        chances = latest.fit.predictions.confidence
        # Rows that read the same would crowd out the rest, so they wait for later screenfuls.
        gists = self._view.rows.gists(found[: LOOK_AHEAD * count])
        firsts = {gist or row: row for row, gist in reversed(gists.items())}
        unlike = set(firsts.values())
        found[: len(gists)] = sorted(gists, key=lambda row: row not in unlike)
        return sorted(found[:count], key=lambda row: chances[row]) + found[count:]
