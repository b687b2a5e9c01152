"""The options under `data`: one table for the flags, the config's schema and the type checker.

It imports nothing heavy, so that --help answers at once.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, TypedDict, get_type_hints

TABLE = "reading the table"
OptionType = Literal[
    "file",  # a path
    "column",  # a name, or a number from 1
    "columns",  # a list of those; the flag may be repeated
    "text",  # one of `choices`, if there are any
    "texts",  # a list of strings or numbers; the flag may be repeated
    "switch",  # true if the flag is given
    "boolean",  # --flag or --no-flag
]


@dataclass(frozen=True)
class Option:
    type: OptionType
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    group: str | None = TABLE  # its heading in --help; None for the first


def _column(help: str, group: str | None = None) -> Option:
    return Option("column", help, "COLUMN", group=group)


def _columns(help: str, group: str | None = TABLE) -> Option:
    return Option("columns", f"{help} (may be repeated)", "COLUMN", group=group)


def _file(help: str, metavar: str = "FILE") -> Option:
    return Option("file", help, metavar, group=None)


EDGES, CELLS = "reading the edges", "single cells (h5ad, or the counts of 10x Genomics)"


class DataOptions(TypedDict, total=False):
    table: Annotated[
        str, _file("CSV, a workbook, Parquet, JSON, SPSS, RIS, h5ad and more", "TABLE")
    ]
    label: Annotated[
        str | int, _column("the classes, blank where unknown; a name, or a number from 1")
    ]
    several: Annotated[
        bool,
        Option(
            "switch",
            "a row may have several classes, or none. --label may then name a column of marks for "
            "each class, as a,b,c or first:last or topic_*",
            group=None,
        ),
    ]
    id: Annotated[str | int, _column("the ids (default: a column of ids, or row numbers)", TABLE)]
    guess_id: Annotated[
        bool, Option("boolean", "whether a column that is not called id may serve as the id")
    ]
    edges: Annotated[str, _file("an edge list, an adjacency matrix, or a file such as GraphML")]
    features: Annotated[
        str, Option("file", "an npy, npz or mtx matrix with a row for each row", "FILE")
    ]

    ignore: Annotated[list[str | int], _columns("leave this column out", None)]
    numeric: Annotated[list[str | int], _columns("use this column as numbers")]
    categorical: Annotated[list[str | int], _columns("use this column as categories")]
    text: Annotated[list[str | int], _columns("use this column as free text")]
    unlabeled: Annotated[
        list[str | float], Option("texts", "a label that means unknown, as -1", "TEXT")
    ]
    new_label: Annotated[
        bool, Option("switch", "start the label column if the table has none", group=None)
    ]
    exact_classes: Annotated[bool, Option("switch", "keep A and a, 1 and 1.0 apart")]
    header: Annotated[bool, Option("boolean", "whether the table has a header row")]
    keep_rows: Annotated[bool, Option("switch", "keep what looks like a total, note or duplicate")]
    sheet: Annotated[str, Option("text", "the sheet of a workbook", "NAME")]
    separator: Annotated[str, Option("text", "also 'tab' or 'space'", "CHARACTER")]
    encoding: Annotated[str, Option("text", "such as cp1250", "NAME")]
    decimal: Annotated[str, Option("text", "the decimal mark: . or ,", "MARK", (".", ","))]
    dates: Annotated[str, Option("text", "how to read 01/02/2024", choices=("dmy", "mdy"))]
    scale: Annotated[
        str, Option("text", "none uses the numbers as they are", choices=("auto", "none"))
    ]
    metric: Annotated[
        str, Option("text", "how vectors are compared", choices=("cosine", "euclidean"))
    ]

    encoder: Annotated[
        str,
        Option(
            "text",
            "also read texts with this sentence-transformers model",
            "NAME_OR_FOLDER",
            group="texts",
        ),
    ]
    keep_passages: Annotated[
        bool, Option("switch", "read signatures and other repeated passages too", group="texts")
    ]

    source: Annotated[str | int, _column("where each edge starts", EDGES)]
    target: Annotated[str | int, _column("where each edge ends", EDGES)]
    weight: Annotated[str | int, _column("each edge's weight; 'none' gives all 1", EDGES)]
    edge_sheet: Annotated[str, Option("text", "the sheet with the edges", "NAME", group=EDGES)]
    edge_layout: Annotated[
        str,
        Option(
            "text",
            "what a row holds: an edge, a row of the matrix, or a node and its neighbours",
            choices=("pairs", "matrix", "neighbours"),
            group=EDGES,
        ),
    ]
    repeated_edges: Annotated[
        str,
        Option("text", "count a repeated edge once, or add up", None, ("once", "sum"), EDGES),
    ]
    bipartite: Annotated[
        bool, Option("boolean", "whether sources and targets are two kinds of node", group=EDGES)
    ]

    representation: Annotated[
        str, Option("text", "X, raw, a layer or a key of obsm to learn from", "NAME", group=CELLS)
    ]
    obs: Annotated[list[str | int], _columns("also learn from this column of obs", CELLS)]
    stored_graph: Annotated[
        bool, Option("switch", "use the file's own neighbour graph", group=CELLS)
    ]


# By config key. The flag is the key with hyphens; `table` alone is given by position.
OPTIONS: dict[str, Option] = {
    key: hint.__metadata__[0]
    for key, hint in get_type_hints(DataOptions, include_extras=True).items()
}
SHAPING_THE_MODEL = (
    "ignore",
    "numeric",
    "categorical",
    "text",
    "scale",
    "metric",
    "encoder",
    "keep_passages",
    "representation",
    "obs",
    "stored_graph",
)
