"""The accuracy suite's learning curves: a panel for each group."""

import pandas as pd
from matplotlib.figure import Figure

from gbflow.runs.reports import curves
from gbflow.runs.suite.groups import GROUPS
from gbflow.runs.suite.protocol import PER_CLASS
from gbflow.runs.suite.records import GBFLOW

PEERS_SHOWN = 3


def suite_curves(rows: pd.DataFrame) -> Figure:
    rows = rows[rows.condition == PER_CLASS]
    groups = [group for group in GROUPS if group.name in set(rows.group)]
    figure, cells = curves.grid(len(groups))
    for axes, group in zip(cells, groups, strict=True):
        part = rows[(rows.group == group.name) & (rows.measure == group.score)]
        peers = part.groupby("method").value.mean().drop(GBFLOW).nlargest(PEERS_SHOWN).index
        entries = []
        for rank, method in enumerate((GBFLOW, *peers)):
            own = part[part.method == method]
            trials = own.groupby(["labels", "trial"]).value.mean().groupby("labels")
            means, errors = trials.mean().to_numpy(), trials.sem().fillna(0).to_numpy()
            line = curves.curve(axes, rank, group.budgets, means, errors)
            line.set_linewidth(3 if method == GBFLOW else 1.2)
            entries.append((method, line))
        curves.finish(axes, group.title, "Labels per class", group.budgets)
        axes.set_ylabel(f"Mean {group.score}")
        curves.legend(axes, entries)
    return figure
