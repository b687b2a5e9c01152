"""Users' text stays text in Markdown, LaTeX and legends."""

import shutil
import subprocess

import numpy as np
import pytest
from markdown_it import MarkdownIt

from gbflow import GBFlowWarning
from gbflow.runs.reports import curves, fonts, style, tables
from gbflow.runs.reports.escaping import LATEX, for_latex
from gbflow.runs.steps.summary import Cell, Result

MARKUP = [
    "_baseline",
    "$5 to $10 &amp; ~~old~~",
    "*a* | `b` [c](d) <i>e</i> \\ 100% #1 {x}^2",
    "[first] --flag ''quoted''",
    r"\input{missing} \end{tabular}",
]
SCRIPTS = ["α ≤ 0.5", "Łąka « café » þ", "Кошка", "猫と犬", "قطة", "बिल्ली", "🙂"]
UNASSIGNED = "\u0378"  # no font has it


def result_with(titles, title="A table"):
    methods = {f"m{index}": {"title": name} for index, name in enumerate(titles)}
    experiment = {"title": title, "methods": methods, "evaluate": {"labels": [1, 2]}}
    rows = {key: [Cell(key, n, np.array([0.5, 0.7]), None) for n in (1, 2)] for key in methods}
    return Result("t", experiment, rows, None)


def legend_of(titles):
    (axes,) = curves.learning_curves([result_with(titles)]).axes
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_markdown_shows_each_title_as_it_was_typed():
    text = tables.markdown(result_with(MARKUP + SCRIPTS))
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text)
    cells = [token.children for token in tokens if token.type == "inline"]
    assert {part.type for cell in cells for part in cell} == {"text"}
    assert [cell[0].content for cell in cells[3::3]] == MARKUP + SCRIPTS
    assert r"\$5 to \$10" in text  # GitHub would set a formula


def test_latex_spells_out_symbols():
    assert for_latex("α ≤ λ_1\n\n& Ω") == r"$\alpha$ $\leq$ $\lambda$\_1 \& $\Omega$"
    assert for_latex("*a--b") == "{*}a-{}-b"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_in_a_bare_document(tmp_path):
    latin = "".join(map(chr, range(0xA1, 0x250)))
    table = tables.latex(result_with([*MARKUP, *SCRIPTS, "".join(LATEX), latin], " ".join(SCRIPTS)))
    document = rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}"
    (tmp_path / "t.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_a_legend_has_every_title():
    assert legend_of(MARKUP) == MARKUP


def test_a_title_that_no_font_has_gives_way_to_the_methods_name():
    assert legend_of(["α", UNASSIGNED]) == ["α", "m1"]


def picture_of(text):
    figure = style.new_figure(1, 1)
    figure.text(0.5, 0.5, text)
    return style.render(figure, "png")


@pytest.mark.skipif(not fonts.can_draw("猫犬"), reason="needs a font for Chinese")
def test_a_figure_uses_an_installed_font_for_another_script():
    assert picture_of("猫") != picture_of("犬")


def test_text_that_no_font_has_draws_a_warning():
    with pytest.warns(GBFlowWarning, match="No font"):
        picture_of(UNASSIGNED)
