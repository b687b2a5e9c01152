"""The files of one prediction: the labels, the rows to label next, and the page."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from gbflow.config.paths import stored_in, with_relative_paths
from gbflow.config.provenance import record_text
from gbflow.config.settings import PageSettings
from gbflow.config.types import Config
from gbflow.datasets.dataset import Dataset
from gbflow.reports import drawing, style
from gbflow.reports.pages import page, to_yaml
from gbflow.steps.prediction import Chosen, Prediction
from gbflow.store.spreadsheet import as_text, to_csv

MOST_IN_LEGEND = 20


def prediction_files(
    folder: Path, settings: PageSettings, data: Dataset, result: Prediction, warnings: Sequence[str]
) -> dict[Path, str]:
    record = stored_in(folder, settings["record"])
    codes = result.codes
    predicted = (data.codes < 0) & (codes >= 0)
    confidence = result.probabilities.max(axis=1, initial=0)
    rerun = _rerun_config(folder, settings["name"], settings["record"]["config"], result.model)
    classes = [
        {
            "name": name,
            "given": int((data.codes == code).sum()),
            "predicted": int(won.sum()),
            "confidence": float(confidence[won].mean()) if won.any() else None,
        }
        for code, name in enumerate(data.classes)
        for won in [predicted & (codes == code)]
    ]
    report = page(
        "prediction.html",
        name=Path(data.origin).name,
        data=data,
        result=result,
        classes=classes,
        predicted=int(predicted.sum()),
        unreached=int((codes < 0).sum()),
        escaped=any(as_text(text) != text for text in [*data.classes, *(data.ids or ())]),
        picture=_picture(data, result),
        rerun=rerun,
        record=record,
        warnings=warnings,
    )
    header = ["id", "label", "status", "confidence", *(f"p_{name}" for name in data.classes)]
    next_header = ["id", "rank", "label", "gain", "power", "margin"]
    return {
        folder / "predictions.csv": to_csv(header, _predictions(data, result)),
        folder / "next_labels.csv": to_csv(next_header, _next_labels(data, result)),
        folder / "model.yaml": rerun,
        folder / "run.json": record_text(record),
        folder / "report.html": report,
    }


def _predictions(data: Dataset, result: Prediction) -> Iterator[list[Any]]:
    names = [*data.classes, ""]
    for row, (code, given) in enumerate(
        zip(result.codes.tolist(), data.codes.tolist(), strict=True)
    ):
        shares = result.probabilities[row].round(8).tolist()
        status = "given" if given >= 0 else "predicted" if code >= 0 else "unreached"
        yield [data.id_of(row), names[code], status, max(shares, default=0), *shares]


def _next_labels(data: Dataset, result: Prediction) -> Iterator[list[Any]]:
    names, chosen = [*data.classes, ""], result.next
    for index, row in enumerate(chosen.nodes.tolist()):
        measures = [float(f"{m[index]:.4g}") for m in (chosen.gain, chosen.power, chosen.margin)]
        yield [data.id_of(row), index + 1, names[result.codes[row]], *measures]


def _rerun_config(folder: Path, name: str, config: Config, model: Chosen | None) -> str:
    """A config that gives this very model again, with paths that start from `folder`."""
    experiment = config["experiments"][name]
    data = with_relative_paths(experiment["data"], folder)
    used = next((m["priors"] for m in experiment["methods"].values() if "kernel" in m), {})
    priors = {
        key: dict(experiment["priors"][key]) | {k: v for k, v in used[key].items() if v is not None}
        for key in used
    }
    explicit: dict[str, object] = {"data": data, "graph": experiment["graph"], "priors": priors}
    explicit |= dict(model.settings) if model else {}
    shared = {"seed": config["seed"], "source": config["source"]}
    return to_yaml(shared | {"experiments": {name.replace(".", "_"): explicit}})


def _picture(data: Dataset, result: Prediction) -> bytes:
    nodes, places = result.picture.nodes, result.picture.places
    given, size = data.codes[nodes], float(np.clip(12_000 / len(nodes), 6, 36))
    figure = style.new_figure(11, 4.4)
    figure.subplots_adjust(0.01, 0.02, 0.79, 0.92, wspace=0.04)
    left, right = figure.subplots(1, 2)
    drawing.draw_classes(left, places[given < 0], given[given < 0], 2 * size)
    drawing.draw_classes(left, places[given >= 0], given[given >= 0], max(size, 40))
    drawing.draw_classes(right, places, result.codes[nodes], size)
    drawing.ring(right, places[np.isin(nodes, result.next.nodes[:20])])
    for axes, title in ((left, "Given labels"), (right, "Predictions")):
        axes.set(title=title, xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color="#CCCCCC")
    looks = [style.look(code) for code in range(min(len(data.classes), MOST_IN_LEGEND))]
    names = [style.shortened(name, 22) for name in data.classes[:MOST_IN_LEGEND]]
    looks += [{"color": style.GREY, "marker": "."}, {"mec": "black", "mfc": "none", "marker": "o"}]
    handles = [Line2D([], [], linestyle="", markersize=8, **look) for look in looks]  # type: ignore[arg-type]
    labels = [*names, "no label", "label next"]
    figure.legend(handles, labels, loc="center left", bbox_to_anchor=(0.79, 0.48), labelspacing=0.3)
    return style.render(figure, "png")
