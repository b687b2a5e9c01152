"""next_labels.csv: the rows to label next, with a column for the answers."""

import codecs
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gbflow.data.columns.names import ADDED
from gbflow.data.columns.table import Layout
from gbflow.labelling.answers import ANSWERS, ledger
from gbflow.labelling.answers.answer import AUDIT, PICKED, SUGGESTED, Answer
from gbflow.labelling.answers.sealing import SEALED, seal
from gbflow.labelling.answers.sheet import Batch, shown_cells
from gbflow.runs.reports.outputs.predictions import shown
from gbflow.runs.reports.run import Run

DISPUTED = f"{ADDED}disputed"
EARLIER = f"{ADDED}earlier"  # the label of a row that is asked about again, for a class that is new


def sheet(run: Run) -> bytes:
    """Excel needs a mark to read UTF-8. A table in plain UTF-8 came from another program."""
    layout, content = run.rows.table.layout or Layout(""), _questions(run).to_csv()
    is_workbook = layout.sheet is not None and not content.isascii()
    return codecs.BOM_UTF8 * (is_workbook or layout.encoding not in (None, "utf-8")) + content


def batch(run: Run) -> str:
    return replace(_questions(run), recorded=len(ledger.read(run.folder / ANSWERS))).to_json()


def _questions(run: Run) -> Batch:
    """The model's questions, and then the rows on which people disagree."""
    answered = run.answered
    asked = Batch(classes=list(answered.slots), given=answered.given, test=run.pursuit.test)
    run.rows.read_ahead([*run.result.next.nodes.tolist(), *answered.disputes])
    form, is_again = run.data.several, (run.data.codes[run.result.next.nodes] >= 0).any()
    decisions = ((row, answered.reopened(row, ""), ()) for row in answered.disputes)
    for rank, (row, question, measures) in enumerate([*_suggested(run), *decisions], 1):
        label = question.predicted
        if row in answered.answers:  # a class has come since
            question = replace(answered.reopened(row, ""), test=question.test)
        question = run.rows.identified(row, answered.offering(question), answered.recorded)
        own = run.rows.cells(row)
        if run.rows.id_column == "id":
            del own["id"]
        if form and run.rows.label in own:
            own[run.rows.label] = ""  # or the table's label would come back as the answer
        hint = shown([label], form)[0]
        cells = shown_cells(replace(question, predicted=hint), rank, measures, own)
        if is_again:
            cells[EARLIER] = shown([[*run.data.classes, ""][run.data.codes[row]]], form)[0]
        if answered.disputes:
            cells[DISPUTED] = " or ".join(f"{name} ({who})" for name, who in answered.sides(row))
        cells[SEALED] = seal(question, rank, own)
        asked.questions.append(question)
        asked.shown.append(cells)
    return asked


def _suggested(run: Run) -> Iterator[tuple[int, Answer, Sequence[float]]]:
    result, names, sure = run.result, [*run.labels, ""], run.result.next.confidence
    sure = run.confidence[result.next.nodes] if sure is None else sure  # stored by a release
    kind = AUDIT if run.experiment.get("audit") or run.pursuit.drawn_by else SUGGESTED
    labels = len(run.data.labelled) if result.model and not run.pursuit.found else 0
    for index, row in enumerate(result.next.nodes.tolist()):
        if row not in run.answered.disputes:
            question = Answer(
                "",
                asked=kind if run.data.codes[row] < 0 else PICKED,
                predicted="" if run.pursuit.found else names[result.codes[row]],
                labels=labels,
                confidence=round(float(sure[index]), 4) if labels else 0,
                test=run.pursuit.drawn_by,
            )
            measures = (result.next.gain, result.next.power, result.next.margin)
            yield row, question, [measure[index] for measure in measures]
