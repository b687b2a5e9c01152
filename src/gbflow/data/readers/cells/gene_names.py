"""The names and ids by which a file knows its genes, and finding those genes in another."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from gbflow.arrays import Array

DISTINCT_SHARE = 0.8  # of a column of names; a few symbols stand for several genes
ENSEMBL_VERSION = r"^(ENS[A-Z]*\d+)\.\d+"


def namings(var: Any) -> list[Array]:
    """The index of `var` and its columns of names or ids, with "" for gaps. Numbers come last."""
    columns = [var.index.to_series().astype(str)]
    for _, column in var.items():
        if column.dtype.kind in "OTU":
            names = column.astype(object).fillna("").astype(str).replace(["nan", "NA", "None"], "")
            given = names[names != ""]
            if given.nunique() > DISTINCT_SHARE * len(given) and not are_numbers(given):
                columns.append(names)
    return sorted((_distinct(names) for names in columns), key=are_numbers)


def are_numbers(names: Any) -> bool:
    return all(map(str.isdecimal, names))


def are_positions(names: Array) -> bool:
    """0, 1, 2 or 1, 2, 3: what a program writes where the names were lost."""
    numbers = [str(number) for number in range(len(names) + 1)]
    return names.tolist() in (numbers[:-1], numbers[1:])


def places_by_name(wanted: Sequence[Array], offered: Sequence[Array]) -> Array:
    """Where each wanted gene is among the offered, or -1.

    The pair of namings that finds most goes first, and the others may find the rest.
    """
    keys = ([_keys(names) for names in side] for side in (wanted, offered))
    # Where they tie, a column of var is likelier than the index to be more than a placeholder.
    found = [_places(ours, theirs) for ours, theirs in product(*keys)][::-1]
    places = np.full(len(wanted[0]), -1)
    for more in sorted(found, key=lambda more: (more < 0).sum()):
        new = (places < 0) & ~np.isin(more, places)
        places[new] = more[new]
    return places


def _distinct(names: Any) -> Array:
    """A repeated name is numbered, as by anndata's var_names_make_unique."""
    names = names.reset_index(drop=True)
    earlier = names.groupby(names).cumcount()
    return np.array(names.where((earlier == 0) | (names == ""), names + "-" + earlier.astype(str)))


def _keys(names: Array) -> Any:
    """Without Ensembl's version, and with the hyphens that Seurat makes of underscores."""
    import pandas as pd

    keys = pd.Index(names).str.replace(ENSEMBL_VERSION, r"\1", regex=True).str.replace("_", "-")
    return keys.where(~keys.duplicated(keep=False), names)


def _places(wanted: Any, offered: Any) -> Array:
    usable = np.flatnonzero(~offered.duplicated() & (offered != ""))
    return np.append(usable, -1)[offered[usable].get_indexer(wanted)]
