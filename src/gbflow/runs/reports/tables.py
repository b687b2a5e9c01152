"""The results as CSV, Markdown and LaTeX."""

from collections.abc import Iterable, Sequence

from gbflow.data.store.spreadsheet import to_csv
from gbflow.runs.reports.escaping import for_latex, for_markdown, latex_stand_ins
from gbflow.runs.steps.summary import Result


def accuracy_csv(results: Sequence[Result]) -> str:
    header = ["experiment", "method", "labels", "trials", "mean", "sd", "paper"]
    rows = (
        [
            result.name,
            c.method,
            c.labels,
            len(c.accuracies),
            f"{c.mean:.6f}",
            f"{c.sd:.6f}",
            c.published,
        ]
        for result in results
        for c in result.cells
    )
    return to_csv(header, rows)


def trials_csv(results: Sequence[Result]) -> str:
    rows = (
        [result.name, cell.method, cell.labels, trial, accuracy]
        for result in results
        for cell in result.cells
        for trial, accuracy in enumerate(cell.accuracies.tolist())
    )
    return to_csv(["experiment", "method", "labels", "trial", "accuracy"], rows)


def markdown_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return f"| {' | '.join(map(for_markdown, cells))} |\n"

    return line(header) + line(["---"] + ["---:"] * (len(header) - 1)) + "".join(map(line, rows))


def markdown(result: Result) -> str:
    return markdown_table([result.budget_name, *result.budgets], _rows(result))


def latex(result: Result) -> str:
    header, *rows = (
        "    " + " & ".join(map(for_latex, cells)) + r" \\"
        for cells in [[result.budget_name, *map(str, result.budgets)], *_rows(result)]
    )
    body = [
        r"  \centering",
        rf"  \caption{{Mean classification accuracy: {for_latex(result.experiment['title'])}}}",
        rf"  \begin{{tabular}}{{l{'r' * len(result.budgets)}}}",
        header + r" \hline",
        *rows,
        r"  \end{tabular}",
    ]
    stand_ins = [f"  {line}" for line in latex_stand_ins("".join(body))]
    lines = [r"\begin{table}", *stand_ins, *body, r"\end{table}"]
    return "\n".join(lines) + "\n"


def _rows(result: Result) -> list[list[str]]:
    return [
        [result.title_of(method), *(f"{cell.mean:.4f}" for cell in row)]
        for method, row in result.rows.items()
    ]
