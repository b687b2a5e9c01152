"""Installed fonts for the scripts that matplotlib's own font lacks."""

from functools import cache

from matplotlib import font_manager, ft2font

DEFAULT = "DejaVu Sans"


def families_for(text: str) -> list[str]:
    """The default font, then those that fill its gaps in `text`."""
    return list(dict.fromkeys([DEFAULT, *filter(None, map(_family_with, text))]))


def can_draw(text: str) -> bool:
    return all(map(_family_with, text))


@cache
def _family_with(character: str) -> str | None:
    if character.isascii():
        return DEFAULT
    having = (name for name, path in _regular_fonts() if ord(character) in _characters(path))
    return next(having, None)


@cache
def _regular_fonts() -> list[tuple[str, str]]:
    """Names and files, the default first, then the other sans-serif ones."""
    fonts = [
        (font.name, font.fname)
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        and not font.name.startswith("Last Resort")  # it has a box for every character
    ]
    return sorted(fonts, key=lambda font: (font[0] != DEFAULT, "Sans" not in font[0], font))


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(ft2font.FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # matplotlib's list of fonts outlives a font that is removed
        return frozenset()
