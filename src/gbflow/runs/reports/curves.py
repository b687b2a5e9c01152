"""Learning curves: accuracy against the number of labels."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gbflow.arrays import Array
from gbflow.runs.reports import fonts, style
from gbflow.runs.steps.summary import Result

MOST_CURVES = 8


def learning_curves(results: Sequence[Result]) -> Figure:
    figure, cells = grid(len(results))
    for axes, result in zip(cells, results, strict=False):
        best_first = sorted(result.rows, key=lambda m: -np.mean([c.mean for c in result.rows[m]]))
        shown = [method for method in result.rows if method in best_first[:MOST_CURVES]]
        entries = []
        for index, method in enumerate(shown):
            row = sorted(result.rows[method], key=lambda cell: cell.labels)
            budgets = [cell.labels for cell in row]
            means, errors = np.array([(cell.mean, cell.standard_error) for cell in row]).T
            title = result.title_of(method)
            line = curve(axes, index, budgets, means, errors)
            entries.append((title if fonts.can_draw(title) else method, line))
            published = [(c.labels, c.published) for c in row if c.published is not None]
            if published:
                colour = style.look(index)["color"]
                axes.plot(*np.transpose(published), "x", color=colour, markersize=8, linestyle="")
        if any(cell.published is not None for cell in result.cells):
            entries.append(("Published", axes.plot([], [], "x", color="black")[0]))
        cut = f", best {MOST_CURVES}" if len(shown) < len(result.rows) else ""
        finish(axes, result.experiment["title"] + cut, result.budget_name, result.budgets)
        legend(axes, entries)
    return figure


def grid(count: int) -> tuple[Figure, list[Axes]]:
    columns, rows = min(count, 2), -(-count // 2)
    width, height = 5.6 * columns, min(3.7 * rows, 400)
    figure = style.new_figure(width, height)
    figure.subplots_adjust(0.8 / width, 0.55 / height, 0.98, 1 - 0.35 / height, 0.2, 0.33)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def curve(axes: Axes, index: int, budgets: Sequence[int], means: Array, errors: Array) -> Line2D:
    """A line with its 95% band."""
    look = style.look(index)
    band = means - 1.96 * errors, np.minimum(means + 1.96 * errors, 1)
    axes.fill_between(budgets, *band, color=look["color"], alpha=0.18, linewidth=0)
    return axes.plot(budgets, means, markersize=4, **look)[0]  # type: ignore[arg-type]


def legend(axes: Axes, entries: Sequence[tuple[str, Line2D]]) -> None:
    """The names are filled in afterwards, as matplotlib drops one that starts with `_`."""
    box = axes.legend([line for _, line in entries], ["?"] * len(entries), fontsize=8.5)
    for text, (name, _) in zip(box.get_texts(), entries, strict=True):
        text.set_text(style.shortened(name, 44))


def finish(axes: Axes, title: str, budget_name: str, budgets: Sequence[int]) -> None:
    if max(budgets) > 8 * min(budgets):
        axes.set_xscale("log")
    axes.set_xticks(budgets, [str(budget) for budget in budgets])
    axes.minorticks_off()
    axes.set(title=title, xlabel=budget_name, ylabel="Mean accuracy")
    axes.grid(axis="y", color="#EEEEEE")
