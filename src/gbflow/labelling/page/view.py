"""What the page is told: the open question, the progress, and the map."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import members
from gbflow.data.readers.cells.genes import Genes
from gbflow.labelling import row_map
from gbflow.labelling.answers.answer import AUDIT, Answer
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.answers.rows import Rows
from gbflow.labelling.goal import Round
from gbflow.labelling.page.images import Images
from gbflow.labelling.page.progress import progress
from gbflow.labelling.sitting import Sitting

LIKELIEST = 10
MOST_CELLS = 200
MOST_NEIGHBOURS = 12
MOST_SETS = 30  # of classes, whose rows can be confirmed
MAPPED_ROWS = 1_200


class Turn(NamedTuple):
    row: int
    question: Answer
    likeliest: list[dict[str, Any]]  # fixed when it is asked, so nothing moves under a finger
    is_picked: bool = False  # by the person, from one of the lists


class View:
    def __init__(
        self,
        data: Dataset,
        rows: Rows,
        images: Images,
        places: Array,
        keep_places: bool,
        warnings: Sequence[str],
    ) -> None:
        """`keep_places` draws the rows at `places`, rather than as an island for each class."""
        self.data, self.rows, self.images, self.warnings = data, rows, images, list(warnings)
        self._places, self._keep_places = places, keep_places
        self._genes = Genes.of(rows.table)
        self._sample = np.random.default_rng(0).permutation(rows.size)[:MAPPED_ROWS]

    def state(self, sitting: Sitting, answered: Answered, turn: Turn | None) -> dict[str, Any]:
        labels, latest = sitting.labels, sitting.latest
        names, codes = latest.fit.coded if latest.fit.solution else ([], np.empty(0, int))
        sizes = np.bincount(codes[codes >= 0], minlength=len(names)).tolist()
        counts = dict(zip(names, sizes, strict=True))
        predicted, given = (
            _by_class(counts, answered),
            _by_class(Counter(labels.values()), answered),
        )
        slots = answered.slots
        if sitting.wanted and len(slots) == 1 and not self.data.several:
            slots = slots | {f"not {sitting.wanted}": max(slots.values()) + 1}
        classes = [
            {
                "name": name,
                "colour": row_map.colour(slot),
                "given": given[name],
                "rows": predicted.get(name, given[name]),
                "slot": slot,
                "description": answered.descriptions.get(name, ""),
            }
            for name, slot in slots.items()
        ]
        return {
            "name": Path(self.data.origin).name,
            "column": self.rows.label,
            "rows": sitting.size,
            "labelled": len(labels),
            "classes": classes,
            "question": turn and self._question(turn, answered, labels, latest),
            "several": bool(self.data.several),
            "sets": [*dict(Counter(counts).most_common(MOST_SETS))] if self.data.several else [],
            "formerNames": answered.names.former,
            "disputed": len(answered.disputes),
            "measuring": sitting.audits_due,
            **progress(sitting, is_done=turn is None),
            "warnings": self.warnings,
        }

    def likeliest(self, latest: Round, row: int, question: Answer) -> list[dict[str, Any]]:
        if not latest.fit.solution or question.asked == AUDIT:
            return []
        chances = latest.fit.probabilities[row]
        order = np.argsort(-chances, kind="stable")[:LIKELIEST]
        found = [{"name": latest.classes[code], "chance": float(chances[code])} for code in order]
        if not self.data.several:
            return found
        predicted = members(latest.predicted(row))
        return [choice | {"predicted": choice["name"] in predicted} for choice in found]

    def cells(self, row: int) -> list[tuple[str, str]]:
        """What there is to see of a row. If that is nothing, its id is all there is to go by."""
        cells = list(self.rows.content(row).items())
        if self._genes:
            cells.append(("genes that stand out", self._genes.high_in(row)))
        if not any(text for _, text in cells):
            cells.insert(0, (self.rows.id_column or "id", self.data.id_of(row)))
        return cells

    def map(self, latest: Round, asked: Sequence[int] = ()) -> dict[str, Any]:
        """The map: a dot for a sample of the rows, for the labelled, and for the questions."""
        labelled = list(latest.labels)[-MAPPED_ROWS:]
        rows = np.union1d(self._sample, np.array([*labelled, *latest.queue, *asked], dtype=int))
        places, codes = self._places[rows], np.full(len(rows), -1)
        classes = latest.classes
        if latest.search:
            classes = sorted(set(latest.labels.values()))
            code_of = {name: code for code, name in enumerate(classes)}
            codes = np.array([code_of.get(latest.labels.get(row, ""), -1) for row in rows.tolist()])
        elif latest.fit.solution:
            codes, chances = latest.fit.labels[rows], latest.fit.probabilities[rows]
            if self.data.several:
                codes, chances = row_map.by_leading_class(codes, chances)
            if not self._keep_places:
                places = row_map.islands(places, chances)
        return {
            "rows": rows.tolist(),
            "places": row_map.framed(places).round(3).tolist(),
            "codes": codes.tolist(),
            "classes": classes,
            "labelled": labelled,
            "islands": bool(latest.fit.solution) and not self._keep_places,
        }

    def _question(
        self, turn: Turn, answered: Answered, labels: dict[int, str], latest: Round
    ) -> dict[str, Any]:
        cells = self.cells(turn.row)
        is_again = turn.row in labels
        return {
            "row": turn.row,
            "title": self.rows.title(turn.row),
            "audit": turn.question.asked == AUDIT and not turn.is_picked and not is_again,
            "ticked": members(labels[turn.row]) if is_again and self.data.several else None,
            "picked": turn.is_picked,
            "sides": answered.sides(turn.row),
            "images": list(self.images.columns(turn.row).items()),
            "cells": cells[:MOST_CELLS],
            "moreCells": max(len(cells) - MOST_CELLS, 0),
            "likeliest": turn.likeliest,
            "neighbours": self._neighbours(turn, labels, latest),
        }

    def _neighbours(
        self, turn: Turn, labels: dict[int, str], latest: Round
    ) -> dict[str, Any] | None:
        """Those with a label come first. Predictions would sway an audit, and are kept from it."""
        row, hinted = turn.row, turn.question.asked != AUDIT
        if (links := self.data.adjacency) is None:
            return None
        linked = np.union1d(links[[row]].nonzero()[1], links[:, [row]].nonzero()[0]).tolist()
        linked = sorted(set(linked) - {row}, key=lambda other: (other not in labels, other))
        shown = [
            {
                "id": self.data.id_of(other),
                "label": labels.get(other),
                "predicted": latest.predicted(other) if hinted else "",
                "text": gist,
            }
            for other, gist in self.rows.gists(linked[:MOST_NEIGHBOURS]).items()
        ]
        return {"count": len(linked), "shown": shown}


def _by_class(counts: dict[str, int], answered: Answered) -> Counter[str]:
    """From the rows that have each label, those that have each class."""
    rows: Counter[str] = Counter()
    for label, count in counts.items():
        rows.update(dict.fromkeys(answered.names.classes_of(label), count))
    return rows
