"""The accuracy suite's tables and learning curves."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from gbflow.config.keys import Record
from gbflow.reports import curves
from gbflow.reports.tables import markdown_table

GROUPS = {
    "tables": "The ten tables",
    "development": "Further tables, used in development",
    "held out": "Held-out tables",
    "networks": "Networks with attributes",
    "links": "Networks without attributes (largest component)",
}


def measurements(records: Sequence[Record]) -> Any:
    frames = [
        pd.DataFrame(r["rows"], columns=r["columns"]).assign(dataset=r["name"], group=r["group"])
        for r in records
    ]
    return pd.concat(frames)[["group", "dataset", *records[0]["columns"]]]


def suite_tables(rows: Any, missing: Sequence[str]) -> str:
    accuracy = rows[rows.measure == "accuracy"]
    main = accuracy[accuracy.condition == "per class"]
    text = "# Accuracy suite\n\nPercent, on the hidden labels.\n"
    if missing:
        text += f"\nNot run (see suite_data and suite_only): {', '.join(missing)}.\n"
    for group, title in GROUPS.items():
        part = accuracy[
            (accuracy.group == group) & accuracy.condition.isin(["per class", "public split"])
        ]
        if group in ("networks", "links"):
            case = part.labels.astype(str).where(part.condition == "per class", "public")
            text += _section(title, part.assign(case=part.dataset + " " + case), "method", "case")
        else:
            text += _section(title, part, "dataset", "method", with_mean=True)
    tables = rows[rows.group == "tables"]
    rough = tables[
        (tables.measure == "accuracy") & tables.condition.isin(["uniform", "wrong labels"])
    ]
    text += _section("Uniform draws, and a tenth of the labels wrong", rough, "condition", "method")
    ablated = pd.concat([main[main.method == "gbflow"], accuracy[accuracy.condition == "ablation"]])
    ablated = ablated[ablated.group.isin(["tables", "networks"])]
    ablated = ablated.assign(case=ablated.dataset.where(ablated.group == "networks", "ten tables"))
    text += _section("Ablation", ablated, "method", "case")
    judged = rows[(rows.condition == "per class") & rows.method.isin(["gbflow", "LabelSpreading"])]
    judged = judged.assign(case=judged.group + ": " + judged.method)
    text += _section("Calibration", judged, "case", "measure")
    active = tables[tables.condition == "active"]
    return text + _section("Errors left with 20 labels", active, "dataset", "method", factor=1)


def suite_curves(rows: Any) -> Figure:
    rows = rows[(rows.condition == "per class") & (rows.measure == "accuracy")]
    methods = list(rows.method.unique())
    panel = rows.group.map(GROUPS).where(~rows.group.isin(["networks", "links"]), rows.dataset)
    figure, (*cells, key) = curves.grid(panel.nunique() + 1)
    for axes, (title, part) in zip(cells, rows.groupby(panel.to_numpy(), sort=False), strict=True):
        for method, own in part.groupby("method", sort=False):
            trials = own.groupby(["labels", "trial"]).value.mean().groupby("labels")
            means, errors = trials.mean(), trials.sem().fillna(0).to_numpy()
            curves.curve(axes, methods.index(method), method, means.index, means.to_numpy(), errors)
        curves.finish(axes, title, "Labels per class", sorted(part.labels.unique()))
    lines = {line.get_label(): line for axes in cells for line in axes.lines}
    key.legend(handles=list(lines.values()), loc="center")
    key.set_axis_off()
    return figure


def _section(
    title: str, rows: Any, down: str, across: str, factor: float = 100, with_mean: bool = False
) -> str:
    if rows.empty:
        return ""
    table = factor * rows.pivot_table("value", down, across, sort=False)
    if with_mean:
        table.loc["mean"] = table.mean()
    cells = [
        [name, *(f"{v:.1f}".replace("nan", "") for v in row)] for name, row in table.iterrows()
    ]
    return f"\n## {title}\n\n" + markdown_table(["", *table.columns], cells)
