"""Learning curves: accuracy against the number of labels."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gbflow.reports import style
from gbflow.steps.summary import Result

MOST_CURVES = 8


def learning_curves(results: Sequence[Result]) -> Figure:
    figure, cells = grid(len(results))
    for axes, result in zip(cells, results, strict=False):
        best_first = sorted(result.rows, key=lambda m: -np.mean([c.mean for c in result.rows[m]]))
        shown = [method for method in result.rows if method in best_first[:MOST_CURVES]]
        for index, method in enumerate(shown):
            row = sorted(result.rows[method], key=lambda cell: cell.labels)
            budgets = [cell.labels for cell in row]
            means, errors = np.array([(cell.mean, cell.standard_error) for cell in row]).T
            curve(axes, index, result.title_of(method), budgets, means, errors)
            published = [(c.labels, c.published) for c in row if c.published is not None]
            if published:
                colour = style.look(index)["color"]
                axes.plot(*np.transpose(published), "x", color=colour, markersize=8, linestyle="")
        if any(cell.published is not None for cell in result.cells):
            axes.plot([], [], "x", color="black", label="Published")
        cut = f", best {MOST_CURVES}" if len(shown) < len(result.rows) else ""
        finish(axes, result.experiment["title"] + cut, result.budget_name, result.budgets)
        axes.legend(fontsize=8.5)
    return figure


def grid(count: int) -> tuple[Figure, list[Axes]]:
    columns, rows = min(count, 2), -(-count // 2)
    width, height = 5.6 * columns, min(3.7 * rows, 400)
    figure = style.new_figure(width, height)
    figure.subplots_adjust(0.8 / width, 0.55 / height, 0.98, 1 - 0.35 / height, 0.2, 0.33)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def curve(
    axes: Axes, index: int, name: str, budgets: Sequence[int], means: np.ndarray, errors: np.ndarray
) -> None:
    """A line with its 95% band."""
    look = style.look(index)
    axes.plot(budgets, means, label=style.shortened(name, 44), markersize=4, **look)  # type: ignore[arg-type]
    band = means - 1.96 * errors, np.minimum(means + 1.96 * errors, 1)
    axes.fill_between(budgets, *band, color=look["color"], alpha=0.18, linewidth=0)


def finish(axes: Axes, title: str, budget_name: str, budgets: Sequence[int]) -> None:
    if max(budgets) > 8 * min(budgets):
        axes.set_xscale("log")
    axes.set_xticks(budgets, [str(budget) for budget in budgets])
    axes.minorticks_off()
    axes.set(title=title, xlabel=budget_name, ylabel="Mean accuracy")
    axes.grid(axis="y", color="#EEEEEE")
