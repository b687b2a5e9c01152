"""Sizes beyond which an input is refused."""

from pathlib import Path

from gbflow.errors import InputError

LIMITS = {
    "bytes": 2**31,  # of one file, after decompression
    "rows": 20_000_000,
    "columns": 20_000,
    "feature columns": 10_000_000,
    "cells": 250_000_000,
    "classes": 1_000,
}


def require_within(path: Path, amount: int, unit: str) -> None:
    if amount > LIMITS[unit]:
        raise InputError(
            f"{path}: {amount:,} {unit} are more than the limit of {LIMITS[unit]:,}. "
            "Split the data or leave some of it out."
        )
