"""Currencies and units beside numbers, and the factors between units of one quantity."""

import re
from collections import Counter
from math import nan
from unicodedata import category

CURRENCIES = frozenset(
    re.split(
        r"\s+",
        """usd eur gbp jpy cny rmb inr chf cad aud nzd sek nok dkk pln czk huf ron bgn rub uah try
        brl mxn ars clp cop pen zar ngn kes egp aed sar ils krw hkd sgd twd thb idr myr php vnd pkr
        bdt rs rp rm kr fr sfr dm zł kč lei лв руб грн tl ksh s/ 円 元 원""",
    )
)
MAGNITUDES = {"": 1, "k": 1e3, "K": 1e3, "m": 1e6, "M": 1e6, "mn": 1e6, "B": 1e9, "bn": 1e9}
QUANTITIES: list[dict[str, float]] = [
    {"µg": 1e-6, "ug": 1e-6, "mg": 1e-3, "g": 1, "kg": 1e3, "t": 1e6}
    | {"oz": 28.349523125, "lb": 453.59237},
    {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3}
    | {"in": 0.0254, "ft": 0.3048, "mi": 1609.344, "mile": 1609.344},
    {"µl": 1e-6, "ml": 1e-3, "cl": 1e-2, "dl": 0.1, "l": 1},
    {"ms": 1e-3, "s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60}
    | {"h": 3600, "hr": 3600, "hour": 3600, "day": 86_400, "week": 604_800}
    | {"month": 2_629_800, "yr": 31_557_600, "year": 31_557_600},
    {"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12},
    {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9},
    {"w": 1, "kw": 1e3},
    {"%": 1, "‰": 0.1},
]
STEM = 3  # letters that Jahr and Jahre must share to be one unit


def is_currency(text: str) -> bool:
    """Such as €, R$, Rs. or CHF."""
    signed = len(text) <= 4 and any(category(sign) == "Sc" for sign in text)
    return signed or text.casefold().rstrip(".") in CURRENCIES


def is_known(unit: str) -> bool:
    return any(_key(unit) in factors for factors in QUANTITIES)


def usual_unit(counts: Counter[str]) -> str:
    """The unit in which a column is read, given how many cells bear each; "" is none."""
    borne = Counter({unit: count for unit, count in counts.items() if unit})
    if not borne:
        return ""
    # 800 beside 1.2k are magnitudes, but 800 beside 1.2m may be metres typed carelessly.
    if len(counts) > 1 and set(counts) <= set(MAGNITUDES) and set(borne) != {"m"}:
        return ""
    unit = borne.most_common(1)[0][0]
    return unit if is_known(unit) or borne.total() >= counts[""] else ""


def factor(unit: str, usual: str) -> float:
    """What turns a number in `unit` into one in the usual unit; NaN if nothing does."""
    given, wanted = _key(unit), _key(usual)
    if not given or given == wanted:
        return 1.0
    for factors in QUANTITIES:
        if given in factors and wanted in factors:
            return factors[given] / factors[wanted]
    if unit in MAGNITUDES and usual in MAGNITUDES:
        return MAGNITUDES[unit] / MAGNITUDES[usual]
    shorter, longer = sorted([given, wanted], key=len)
    inflected = longer.startswith(shorter) and longer.isalpha() and len(longer) <= len(shorter) + 2
    return 1.0 if inflected and len(shorter) >= STEM else nan


def _key(unit: str) -> str:
    key = unit.lower().replace("μ", "µ").replace("²", "2").replace("³", "3").rstrip(".")
    return (key.removesuffix("s") if len(key) > 2 else key).replace(" ", "")
