"""next_labels.csv: the rows to label next, with a column for the answers."""

from gbflow.labelling.answers.answer import AUDIT, SUGGESTED, Answer
from gbflow.labelling.answers.sheet import Batch, shown_cells
from gbflow.runs.reports.run import Run


def sheet(run: Run) -> bytes:
    return _questions(run).to_csv()


def batch(run: Run) -> str:
    return _questions(run).to_json()


def _questions(run: Run) -> Batch:
    result, names = run.result, [*run.data.classes, ""]
    kind = AUDIT if run.experiment.get("audit") else SUGGESTED
    labels = len(run.data.labelled) if result.model else 0
    asked = Batch(classes=run.data.classes)
    run.rows.read_ahead(result.next.nodes.tolist())
    for index, row in enumerate(result.next.nodes.tolist()):
        question = Answer("", asked=kind, predicted=names[result.codes[row]], labels=labels)
        question = run.rows.identified(row, question, run.answered.recorded)
        measures = [m[index] for m in (result.next.gain, result.next.power, result.next.margin)]
        own = run.rows.cells(row)
        if run.rows.id_column == "id":
            del own["id"]
        asked.questions.append(question)
        asked.shown.append(shown_cells(question, index + 1, measures, own))
    return asked
