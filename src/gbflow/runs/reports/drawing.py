"""Drawing a graph with classes or a signal on its nodes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.runs.reports import style

MOST_EDGES = 20_000
PANEL_INCHES = 4.0


def panels(places: Array, titles: list[str]) -> tuple[Figure, list[Axes]]:
    """A row of panels shaped like the data, with room below for colour bars."""
    width, height = np.ptp(places, axis=0) + 1e-12
    inches = PANEL_INCHES * float(np.clip(height / width, 0.5, 1)) + 0.8
    figure = style.new_figure(PANEL_INCHES * len(titles), inches)
    figure.subplots_adjust(0.01, 0.5 / inches, 0.99, 1 - 0.35 / inches, wspace=0.05)
    row = list(figure.subplots(1, len(titles), squeeze=False)[0])
    for axes, title in zip(row, titles, strict=True):
        axes.set(title=title, aspect="equal")
        axes.set_axis_off()
    return figure, row


def draw_edges(axes: Axes, graph: Graph, places: Array) -> None:
    if graph.n_edges > MOST_EDGES:
        return
    edges = graph.adjacency.tocoo()
    once = edges.row < edges.col
    # One line broken by NaN draws many times faster than a line for each edge.
    path = np.full((once.sum(), 3, 2), np.nan)
    path[:, 0], path[:, 1] = places[edges.row[once]], places[edges.col[once]]
    axes.plot(*path.reshape(-1, 2).T, color="#D4D4D4", linewidth=0.4, zorder=0)


def draw_classes(axes: Axes, places: Array, codes: Array, size: float = 16) -> None:
    for code in np.unique(codes):
        look = style.look(code) if code >= 0 else {"color": style.GREY, "marker": "."}
        x, y = places[codes == code].T
        axes.scatter(x, y, s=size, linewidths=0, **look)  # type: ignore[arg-type]


def draw_signal(axes: Axes, places: Array, values: Array) -> None:
    limit = np.abs(values).max() or 1
    colours, low = (style.DIVERGING, -limit) if values.min() < 0 else (style.SEQUENTIAL, 0)
    dots = axes.scatter(
        places[:, 0],
        places[:, 1],
        c=values,
        s=20,
        cmap=colours,
        vmin=low,
        vmax=limit,
        edgecolors="#555",
        linewidths=0.2,
    )
    bar = axes.inset_axes((0.25, -0.05, 0.5, 0.03))
    ticks = np.unique([low, 0, limit])
    axes.figure.colorbar(dots, cax=bar, orientation="horizontal", ticks=ticks, format="%.2g")


def ring(axes: Axes, places: Array, size: float = 110) -> None:
    x, y = places.T
    axes.scatter(x, y, s=size, facecolors="none", edgecolors="black", linewidths=1.3)
