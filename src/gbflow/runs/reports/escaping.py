"""Users' text, written so that Markdown and LaTeX show it and do not act on it."""

import re
import unicodedata

GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
MATHS = {
    **{"≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "±": "pm", "×": "times", "÷": "div"},
    **{"∞": "infty", "∈": "in", "→": "to", "←": "gets", "⊙": "odot", "⊗": "otimes", "√": "surd"},
}
# LaTeX knows these, but its default font encoding lacks them, so they are taken from T1.
T1_SYMBOLS = {
    **{"Ð": "DH", "ð": "dh", "Đ": "DJ", "đ": "dj", "Þ": "TH", "þ": "th", "Ŋ": "NG", "ŋ": "ng"},
    **{"«": "guillemetleft", "»": "guillemetright", "‹": "guilsinglleft", "›": "guilsinglright"},
    **{"„": "quotedblbase", "‚": "quotesinglbase", '"': "textquotedbl"},
}
T1_OGONEKS = dict(zip("ĄąĘęĮįŲųǪǫ", "AaEeIiUuOo", strict=True))
OTHER_SCRIPTS = (
    "% pdfLaTeX prints the code of a character that the document has not set up. For the",
    r"% character itself, use LuaLaTeX or XeLaTeX and \setmainfont with a font that has it.",
)


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.title() if letter.isupper() else name.lower()


LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # a line break would swallow these
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"},
    **{"−": "$-$", "Ø": r"\O{}"},
    **{symbol: f"$\\{command}$" for symbol, command in MATHS.items()},
    **{letter: f"$\\{_greek_command(letter)}$" for letter in GREEK},
    **{symbol: rf"\UseTextSymbol{{T1}}{{\{name}}}" for symbol, name in T1_SYMBOLS.items()},
    **{
        letter: rf"{{\fontencoding{{T1}}\selectfont\k {base}}}"
        for letter, base in T1_OGONEKS.items()
    },
}


def for_markdown(text: object) -> str:
    return re.sub(r"([\\|*_`<\[$&~])", r"\\\1", _one_line(text))


def for_latex(text: object) -> str:
    escaped = "".join(LATEX.get(character, character) for character in _one_line(text))
    return re.sub(r"([-'])(?=\1)", r"\1{}", escaped)  # a pair would become a dash or a quote


def latex_stand_ins(source: str) -> list[str]:
    """Lines to put before `source`, without which pdfLaTeX would stop at a script that it lacks."""
    lines = [
        rf"\expandafter\providecommand\csname u8:\detokenize{{{character}}}\endcsname"
        f"{{[U+{ord(character):04X}]}}"
        for character in sorted(set(source))
        if not character.isascii()
    ]
    return [*OTHER_SCRIPTS, *lines] if lines else []


def _one_line(text: object) -> str:
    composed = unicodedata.normalize("NFC", " ".join(str(text).split()))
    return "".join(character for character in composed if unicodedata.category(character) != "Cc")
