"""The look of every figure, and saving one."""

import io
import warnings
from collections.abc import Iterable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text

from gbflow.data.store import atomic
from gbflow.errors import warn
from gbflow.runs.reports import fonts

# Okabe and Ito's palette, which stays distinct under the usual kinds of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#F0E442")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
GREY = "#B8B8B8"
DIVERGING, SEQUENTIAL = "PuOr_r", "viridis"
SETTINGS = {
    "text.parse_math": False,  # a $ in a class name is just a $
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "savefig.dpi": 130,
}


def new_figure(width: float, height: float) -> Figure:
    matplotlib.rcParams.update(SETTINGS)  # type: ignore[arg-type]
    return Figure(figsize=(width, height))


def look(index: int) -> dict[str, str]:
    """Shape as well as colour tells classes apart; 56 pass before a pair repeats."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def render(figure: Figure, form: str) -> bytes:
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            text.set_fontfamily(fonts.families_for(text.get_text()))
        if not fonts.can_draw(text.get_text()):
            warn(
                f"No font that matplotlib knows can draw {text.get_text()!r} in a figure. Install "
                "one for that script, such as Noto Sans, and delete matplotlib's fontlist file."
            )
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # told above, once for each text
        figure.savefig(
            stream, format=form, metadata={"CreationDate": None} if form == "pdf" else None
        )
    return stream.getvalue()


def save(figure: Figure, paths: Iterable[str]) -> None:
    atomic.write_all({Path(path): render(figure, Path(path).suffix[1:]) for path in paths})


def shortened(text: str, most: int = 28) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
