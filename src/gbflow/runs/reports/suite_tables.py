"""The accuracy suite's tables."""

from collections.abc import Iterator, Sequence

from pandas import DataFrame, Series, concat

from gbflow.runs.reports.tables import markdown_table
from gbflow.runs.suite.catalogue import RANDOM_LABELS, SITTINGS
from gbflow.runs.suite.groups import ACCURACY, GROUPS, HELD_OUT, MACRO_F1, Group
from gbflow.runs.suite.protocol import PER_CLASS, PUBLIC_SPLIT, RANDOM, SITTING, UNIFORM, WRONG
from gbflow.runs.suite.records import GBFLOW, Measurements, Row

STATED = ["stated error", "stated minus real", "interval holds", "interval width"]


def gathered(records: Sequence[Measurements]) -> DataFrame:
    rows = [(record.group, record.name, *row) for record in records for row in record.rows]
    return DataFrame(rows, columns=["group", "dataset", *Row._fields])


def suite_tables(rows: DataFrame, missing: Sequence[str]) -> str:
    text = (
        "# Accuracy suite\n\nShares are in percent, on the hidden labels. A pair of figures is "
        "accuracy / macro F1.\n"
    )
    if missing:
        text += f"\nNot run (see suite_data and suite_only): {', '.join(missing)}.\n"
    for title, table in (*_jobs(rows), *_comparisons(rows), *_trust(rows), *_choosing(rows)):
        if not table.empty:
            cells = [[_name(index), *row] for index, row in table.fillna("").iterrows()]
            text += f"\n## {title}\n\n" + markdown_table(["", *table.columns], cells)
    return text


def _jobs(rows: DataFrame) -> Iterator[tuple[str, DataFrame]]:
    """Whole sittings and random labels. The README's sets are a group of their own."""
    for condition, title, headline in (
        (SITTING, "Sittings: the finished table", SITTINGS),
        (RANDOM, "Random labels", RANDOM_LABELS),
    ):
        own = rows[rows.condition == condition]
        parts = {"headline": own[own.dataset.isin(headline)]}
        parts |= {group.name: own[own.group == group.name] for group in GROUPS}
        parts = {name: part for name, part in parts.items() if not part.empty}
        if not parts:
            continue
        yield title, DataFrame({name: _against_best(part) for name, part in parts.items()}).T
        yield f"{title}, by data set", _both(own, "dataset", "method")
        stated = concat([part.assign(group=name) for name, part in parts.items()])
        stated = stated[stated.measure.isin(STATED)]
        both = concat([stated.assign(labels="all"), stated[stated.group == "headline"]])
        yield f"{title}, stated accuracy", _percent(both, ["group", "labels"])
    stopping = rows[rows.condition == "stopping"]
    is_advice = stopping.measure == "gain after the advice"
    yield "The forecast for 100 answers", _percent(stopping[~is_advice], "group")
    yield "The advice to stop", _percent(stopping[is_advice], ["dataset", "trial", "labels"])


def _against_best(rows: DataFrame) -> dict[str, str]:
    """Each data set's best peer is chosen afterwards, by macro F1."""
    accuracy, f1 = (
        100 * _means(rows[rows.measure == m], "dataset", "method") for m in (ACCURACY, MACRO_F1)
    )
    best = f1.drop(columns=GBFLOW).idxmax(axis=1)
    peer = [
        Series({name: table.at[name, best[name]] for name in best.index})
        for table in (accuracy, f1)
    ]
    return {
        "sets": str(len(best)),
        GBFLOW: f"{accuracy[GBFLOW].mean():.1f} / {f1[GBFLOW].mean():.1f}",
        "best peer for each set": f"{peer[0].mean():.1f} / {peer[1].mean():.1f}",
        "largest lag in macro F1": _worst(peer[1] - f1[GBFLOW]),
    }


def _comparisons(rows: DataFrame) -> Iterator[tuple[str, DataFrame]]:
    main = rows[rows.condition == PER_CLASS]
    parts = {g: part for g in GROUPS if not (part := main[main.group == g.name]).empty}
    yield "Summary", DataFrame({g.name: _standing(g, part) for g, part in parts.items()}).T
    for group, part in parts.items():
        with_mean = concat([part, part.assign(dataset="mean")])
        yield group.title, _both(with_mean, "dataset", "method")
        if group.kind == "network":
            yield f"{group.title}, by labels a class", _both(part, ["dataset", "labels"], "method")
    yield "The public splits", _both(rows[rows.condition == PUBLIC_SPLIT], "dataset", "method")
    rough = rows[rows.condition.isin([UNIFORM, WRONG])]
    yield "Uniform draws, and wrong labels", _both(rough, ["group", "condition"], "method")
    yield "Ablation: the change in points", _both(_changes(rows), "method", "group")
    texts = _beside_gbflow(rows, "text variant")
    texts = concat([texts, texts.assign(dataset="mean")])
    yield "Text without the extra, or beside noise", _both(texts, "dataset", "method")


def _standing(group: Group, rows: DataFrame) -> dict[str, str]:
    """gbflow against the peers by the group's leading score, and its worst data sets."""
    by_set = 100 * _means(rows[rows.measure == group.score], "dataset", "method")
    peers = by_set.drop(columns=GBFLOW)
    best, lag = peers.mean().idxmax(), peers.max(axis=1) - by_set[GBFLOW]
    own = rows[(rows.method == GBFLOW) & (rows.measure == MACRO_F1)]
    fall = (-100 * _means(own, "dataset", "labels").diff(axis=1)).max(axis=1)
    pairs = _both(rows, "method", "group")[group.name]
    return {
        "ranked by": group.score,
        GBFLOW: pairs[GBFLOW],
        "best peer": f"{pairs[best]} ({best})",
        "best peer for each set": f"{peers.max(axis=1).mean():.1f}",
        "largest lag behind it": _worst(lag),
        "largest fall of macro F1 with more labels": _worst(fall),
    }


def _worst(losses: Series) -> str:
    return f"{losses.max():.1f} ({losses.idxmax()})" if losses.max() > 0 else "none"


def _trust(rows: DataFrame) -> Iterator[tuple[str, DataFrame]]:
    stated = rows[rows.measure.isin(STATED) & ~rows.condition.isin([SITTING, RANDOM])]
    developed = stated[stated.group != HELD_OUT.name].assign(group="all but held out")
    yield "The stated accuracy", _percent(concat([stated, developed]), ["condition", "group"])
    judged = rows[rows.measure.isin(["calibration error", "surer half"])]
    yield "Calibration", _percent(judged[judged.condition == PER_CLASS], ["group", "method"])
    left_out = rows[rows.condition == "class left out"]
    yield "Marked unfamiliar, with one class left out", _percent(left_out, ["dataset", "labels"])
    flags = rows[rows.measure.isin(["given", "wrong", "flagged", "flagged and wrong"])]
    totals = flags.pivot_table("value", ["group", "condition"], "measure", "sum", sort=False)
    yield "Labels flagged as probably wrong, in all trials", totals.map("{:.0f}".format)


def _choosing(rows: DataFrame) -> Iterator[tuple[str, DataFrame]]:
    drawn = _beside_gbflow(rows, "chosen labels")
    yield "Random and chosen labels", _both(drawn, ["group", "condition"], "labels")
    active = rows[rows.condition == "active"]
    yield "Errors left with 20 labels", _decimals(_means(active, "dataset", "method"))


def _beside_gbflow(rows: DataFrame, condition: str) -> DataFrame:
    """The variants of a condition, after the plain model on just the same draws."""
    variants = rows[rows.condition == condition]
    plain = rows[(rows.condition == PER_CLASS) & (rows.method == GBFLOW)]
    return concat([plain.merge(variants[["dataset", "trial"]].drop_duplicates()), variants])


def _changes(rows: DataFrame) -> DataFrame:
    """Each ablated model's score, less the plain model's on the same draw."""
    plain = rows[(rows.condition == PER_CLASS) & (rows.method == GBFLOW)]
    draw = ["dataset", "labels", "trial", "measure"]
    pairs = rows[rows.condition == "ablation"].merge(plain, on=draw, suffixes=("", "_plain"))
    return pairs.assign(value=pairs.value - pairs.value_plain)


def _means(rows: DataFrame, down: str | list[str], across: str) -> DataFrame:
    return rows.pivot_table("value", down, across, sort=False)


def _both(rows: DataFrame, down: str | list[str], across: str) -> DataFrame:
    accuracy, f1 = (_percent(rows[rows.measure == m], down, across) for m in (ACCURACY, MACRO_F1))
    return accuracy + " / " + f1


def _percent(rows: DataFrame, down: str | list[str], across: str = "measure") -> DataFrame:
    return _decimals(100 * _means(rows, down, across))


def _decimals(table: DataFrame) -> DataFrame:
    return table.map("{:z.1f}".format, na_action="ignore").astype("string")


def _name(index: object) -> str:
    return ", ".join(map(str, index)) if isinstance(index, tuple) else str(index)
