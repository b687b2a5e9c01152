"""Finding in another file what a model learned from, and bringing it to the same form."""

import re
from collections.abc import Callable
from math import log
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.expression import Reading
from gbflow.data.coordinates.stages import LOGARITHMS, Stage, counts_of
from gbflow.data.readers.cells.gene_names import are_numbers, are_positions, places_by_name
from gbflow.data.readers.cells.representation import GENE_MATRICES, LOADINGS, Cells, Representation
from gbflow.errors import InputError, listing, warn

MOST_WEIGHT_MISSING = 0.2  # beyond it the cells would all look unfamiliar
# These hold the same molecules at some stage. A layer such as `unspliced` holds others.
EXPRESSION = re.compile(r"X|raw/X|layers/(?!.*splic).*(count|raw|umi|log|norm|data).*", re.I)
COMPONENTS = "obsm/X_pca"  # the one embedding that the loadings vouch for

Reader = Callable[[slice | None], Column]


class _Candidate(NamedTuple):
    path: str
    stage: Stage
    places: Array  # of the fitted genes among its own, or -1
    lacking: float  # the share of the model's weight that lies on genes which it does not have
    by_number: bool


def reader_like(
    cells: Cells, fitted: Representation, reading: Reading | None
) -> tuple[Reader, int]:
    """What reads any rows of `cells` as the fit's column, and how wide the rows are on the way."""
    if reading is None:
        _compare_axes(cells, fitted)
        width = cells.elements.shape(fitted.path)[-1]
        return lambda rows: Column(
            fitted.name, Kind.EMBEDDING, cells.matrix(fitted.path, rows)
        ), width
    chosen = _choose(cells, fitted, reading)
    _tell(cells, fitted, reading, chosen)
    found, width = np.flatnonzero(chosen.places >= 0), cells.elements.shape(chosen.path)[1]
    ones, shape = np.ones(len(found), np.float32), (width, len(chosen.places))
    order = sparse.csr_array((ones, (chosen.places[found], found)), shape)

    def read(rows: slice | None) -> Column:
        values: Any = cells.matrix(chosen.path, rows) @ order
        if reading.normalizes and chosen.stage.base != reading.base:
            values = counts_of(values, chosen.stage.base)
            values = values.log1p() / log(reading.base) if reading.base else values
        return Column(fitted.name, Kind.COUNTS, values)

    return read, width


def _compare_axes(cells: Cells, fitted: Representation) -> None:
    remedy = "To label cells of another data set, fit with --representation X."
    if fitted.path not in cells.elements.paths:
        raise InputError(
            f"{cells.name} has no {fitted.path}, which the model learned from. {remedy}"
        )
    basis = cells.basis()
    if fitted.basis and basis and fitted.basis != basis and "pca" in fitted.path:
        raise InputError(
            f"{cells.name}: {fitted.name} was computed apart from that of the fitted cells "
            f"(their {LOADINGS} differ), so its axes mean something else. {remedy}"
        )
    if not fitted.basis or fitted.basis != basis or fitted.path != COMPONENTS:
        warn(
            f"{cells.name}: the labels hold only if {fitted.name} was computed together with "
            f"that of the fitted cells, which cannot be checked. {remedy}"
        )


def _choose(cells: Cells, fitted: Representation, reading: Reading) -> _Candidate:
    """Of the matrices at a stage that will do, the first with the most of the genes."""
    others = filter(EXPRESSION.fullmatch, (*GENE_MATRICES, *cells.elements.paths))
    wanted = dict.fromkeys([fitted.path, *(others if EXPRESSION.fullmatch(fitted.path) else ())])
    stages, candidates = {}, []
    for path in filter(cells.elements.paths.__contains__, wanted):
        stage = stages[path] = cells.stage(path)
        if stage.gives_counts if reading.normalizes else stage.name == fitted.stage:
            places, by_number = _places(cells, path, fitted)
            lacking = float(reading.weights[places < 0].sum())
            candidates.append(_Candidate(path, stage, places, lacking, by_number))
            if not lacking and stage.is_sure:
                break
    if not stages:
        raise InputError(
            f"{cells.name} has no {fitted.path}, which the model learned from. Add it, or fit "
            "again with a representation that both have (--representation)."
        )
    if not candidates:
        held = listing(f"{path} holds {stage.name}" for path, stage in stages.items())
        raise InputError(
            f"{cells.name}: {held}, but the model learned from {fitted.stage}. Process both in "
            "the same way, or fit on counts and keep these cells' counts in layers['counts']."
        )
    return min(candidates, key=lambda found: (found.lacking, not found.stage.is_sure))


def _places(cells: Cells, path: str, fitted: Representation) -> tuple[Array, bool]:
    """Where the fitted genes are, and whether nothing but their numbers says so."""
    sides = fitted.namings, cells.namings(path)
    named = [[names for names in side if not are_numbers(names)] for side in sides]
    if all(named):
        return places_by_name(*named), False
    ours, theirs = (side[-1] for side in sides)
    if are_positions(ours) and are_positions(theirs):
        if len(ours) == len(theirs):
            return np.arange(len(ours)), True
    elif are_numbers(ours) and are_numbers(theirs):  # Entrez ids, or positions before a filter
        return places_by_name([ours], [theirs]), True
    raise InputError(
        f"{cells.name}: its {len(theirs):,} genes ({listing(theirs, 2)}) cannot be matched with "
        f"the {len(ours):,} of the fit ({listing(ours, 2)}), since numbers are no names. Put the "
        "genes' names or ids in var of both files."
    )


def _tell(cells: Cells, fitted: Representation, reading: Reading, chosen: _Candidate) -> None:
    if chosen.by_number:
        warn(
            f"{cells.name}: the genes were matched by number, as a file has no names for them. "
            "The labels hold only if both number them alike. Put their names or ids in var."
        )
    if chosen.lacking:
        missing = fitted.namings[0][(chosen.places < 0) & (reading.weights > 0)]
        lack = (
            f"{cells.name} lacks {len(missing):,} of the {np.count_nonzero(reading.weights):,} "
            f"genes that the fit used ({listing(missing, 3)}), with "
            f"{max(chosen.lacking, 0.001):.1%} of its weight."
        )
        if chosen.lacking > MOST_WEIGHT_MISSING:
            raise InputError(
                f"{lack} Its own are called {listing(cells.namings(chosen.path)[0], 3)}. Put the "
                "same names or ids in var, or fit again on the genes that both have."
            )
        warn(f"{lack} They count as zero; or fit again without them.")
    if chosen.path != fitted.path and fitted.path in cells.elements.paths:
        warn(
            f"{cells.name}: {chosen.path} was read, as it suits the fit better than {fitted.path}."
        )
    if reading.normalizes and not chosen.stage.is_sure and chosen.stage.name != fitted.stage:
        warn(
            f"{cells.name}: {chosen.path} was taken for {chosen.stage.name}, which its values do "
            "not prove. If that is wrong, put the cells' counts in layers['counts']."
        )
    if not reading.normalizes and chosen.stage.name == LOGARITHMS:
        warn(
            f"{cells.name}: this model takes logarithms as they are, so the labels hold only if "
            "these cells were normalized like the fitted ones. A fit on counts would not mind."
        )
