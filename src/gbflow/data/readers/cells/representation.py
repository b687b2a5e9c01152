"""Single cells: choosing what to learn from in an AnnData, and finding it again in another."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.expression import stage_of
from gbflow.data.readers.cells.h5ad import elements_of
from gbflow.errors import InputError, listing, suggest, warn
from gbflow.method.graphs.adjacency import as_adjacency

# In order of choice: batches corrected, then plain components. Never one trained on labels.
EMBEDDINGS = ("X_scVI", "X_scvi", "X_pca_harmony", "X_harmony", "X_scanorama", "X_pca", "X_lsi")
GENE_MATRICES = ("layers/counts", "X", "raw/X")
PICTURES = ("obsm/X_umap", "obsm/X_tsne")
JUDGED_CELLS = 200
LOADINGS = "varm/PCs"
MOST_GENES_MISSING = 0.2  # of those in the fit; beyond it the cells would all look unfamiliar


@dataclass(frozen=True, eq=False)
class Representation:
    """What a fit learned from. `asdict` gives its state."""

    path: str
    genes: Array | None = None  # for a matrix of genes: their names, and
    stage: str | None = None  # how far it was processed
    basis: str | None = None  # for an embedding: a digest of what identifies its axes

    @property
    def name(self) -> str:
        return _short(self.path)


class Cells:
    """An AnnData, or the path of an h5ad file. Only what is asked for is read.

    With `rows`, `obs` and the columns hold only those cells.
    """

    def __init__(self, source: Any, rows: slice | None = None) -> None:
        self.elements, self.rows = elements_of(source), rows
        self.name = self.elements.name

    @cached_property
    def obs(self) -> Any:
        """A pandas frame, whose index has the cells' names."""
        return self.elements.read("obs", self.rows)

    def column(self, name: str | None = None) -> tuple[Column, Representation]:
        """The representation called `name`, or else the most fitting, as a typed column."""
        path = self._best() if name is None else self._named(name)
        values = self._matrix(path, self.rows)
        if path.startswith("obsm/"):
            found = Representation(path, basis=self._basis())
            return Column(found.name, Kind.EMBEDDING, values), found
        first = slice(JUDGED_CELLS)  # of the whole, so that all its batches agree
        stage = stage_of(values[first] if self.rows is None else self._matrix(path, first))
        found = Representation(path, self._genes(path), stage)
        return Column(found.name, Kind.COUNTS, values), found

    def column_like(self, fitted: Representation) -> Column:
        """The column for new cells: the same representation, with genes in the same order."""
        column, found = self.column(self._path_of(fitted))
        if fitted.genes is None or found.genes is None:
            self._compare_axes(fitted, found)
            return column
        if found.stage != fitted.stage:
            raise InputError(
                f"{self.name}: {found.name} holds {found.stage}, but the model learned from "
                f"{fitted.stage}. Process both in the same way."
            )
        return Column(column.name, column.kind, self._aligned(column.values, found.genes, fitted))

    def shape_of(self, fitted: Representation) -> tuple[int, ...]:
        """The number of all cells and the width of that representation, without reading it."""
        return self.elements.shape(self._path_of(fitted))

    def graph(self) -> Sparse:
        """The stored neighbour graph."""
        stored = [path for path in self.elements.paths if path.endswith("connectivities")]
        if not stored:
            raise InputError(
                f"{self.name} has no neighbour graph in obsp. Run scanpy.pp.neighbors first, "
                "or leave out --stored-graph."
            )
        return as_adjacency(self.elements.read(min(stored, key=len)))

    def picture(self) -> Array | None:
        """Two coordinates for each cell, from a stored UMAP or t-SNE, if there is one."""
        for path in PICTURES:
            if path in self.elements.paths:
                places = np.asarray(self.elements.read(path), dtype=float)[:, :2]
                if places.shape[1] == 2 and np.isfinite(places).all():
                    return places
        return None

    @property
    def choices(self) -> dict[str, str]:
        """The path of each representation, by its short name."""
        paths = [path for path in self.elements.paths if not path.startswith(("obsp/", "varm/"))]
        return {_short(path): path for path in paths}

    def _path_of(self, fitted: Representation) -> str:
        if fitted.path not in self.elements.paths:
            raise InputError(
                f"{self.name} has no {fitted.path}, which the model learned from. Add it, or fit "
                "again with a representation that both have (--representation)."
            )
        return fitted.path

    def _best(self) -> str:
        layers = [path for path in self.elements.paths if path.startswith("layers/")]
        for path in (*(f"obsm/{key}" for key in EMBEDDINGS), *GENE_MATRICES, *layers):
            if path in self.elements.paths and (path != "X" or len(self.elements.read("var"))):
                return path
        raise InputError(
            f"{self.name} has no X, layer or principal components. Name what to learn from with "
            f"--representation. {suggest('', self.choices)}"
        )

    def _named(self, name: str) -> str:
        if name in self.choices.values():
            return name
        if name not in self.choices:
            raise InputError(
                f"{self.name} has no representation {name!r}. {suggest(name, self.choices)}"
            )
        return self.choices[name]

    def _matrix(self, path: str, rows: slice | None) -> Any:
        stored = self.elements.read(path, rows)
        values: Any = sparse.csr_array(stored) if sparse.issparse(stored) else np.asarray(stored)
        if values.ndim != 2 or not values.shape[1] or values.dtype.kind not in "biuf":
            raise InputError(
                f"{self.name}: {path} is not a matrix of numbers. Choose another --representation."
            )
        numbers = values.data if sparse.issparse(values) else values
        if numbers.size and not np.isfinite([numbers.min(), numbers.max()]).all():
            raise InputError(
                f"{self.name}: {path} holds NaN or infinity. Remove those cells or genes, or "
                "choose another --representation."
            )
        return values

    def _genes(self, path: str) -> Array:
        """Their names, with a repeated one numbered as anndata's var_names_make_unique does."""
        from anndata.utils import make_index_unique

        names = self.elements.read("raw/var" if path == "raw/X" else "var").index
        return np.array(make_index_unique(names.astype(str)), dtype=object)

    def _basis(self) -> str | None:
        if LOADINGS not in self.elements.paths:
            return None
        loadings = np.ascontiguousarray(self.elements.read(LOADINGS), dtype=np.float32)
        return hashlib.sha256(loadings.tobytes()).hexdigest()

    def _compare_axes(self, fitted: Representation, found: Representation) -> None:
        remedy = "To label cells of another data set, fit with --representation X."
        if fitted.basis and found.basis and fitted.basis != found.basis and "pca" in fitted.path:
            raise InputError(
                f"{self.name}: {found.name} was computed apart from that of the fitted cells "
                f"(their {LOADINGS} differ), so its axes mean something else. {remedy}"
            )
        if not fitted.basis or fitted.basis != found.basis:
            warn(
                f"{self.name}: the labels hold only if {found.name} was computed together with "
                f"that of the fitted cells, which cannot be checked. {remedy}"
            )

    def _aligned(self, values: Any, genes: Array, fitted: Representation) -> Any:
        import pandas as pd

        assert fitted.genes is not None
        if np.array_equal(genes, fitted.genes):
            return values
        places = pd.Index(genes).get_indexer(fitted.genes)
        found, missing = np.flatnonzero(places >= 0), fitted.genes[places < 0]
        lack = f"{self.name} lacks {len(missing):,} of the {len(places):,} genes of the fit"
        if len(missing) > MOST_GENES_MISSING * len(places):
            raise InputError(
                f"{lack} ({listing(missing, 3)}). Name the genes in the same way, or fit again "
                "on those that both have."
            )
        if len(missing):
            warn(f"{lack} ({listing(missing, 3)}). They count as zero; or fit again without them.")
        ones = np.ones(len(found), np.float32)
        return values @ sparse.csr_array((ones, (places[found], found)), (len(genes), len(places)))


def _short(path: str) -> str:
    return "raw" if path == "raw/X" else path.split("/", 1)[-1]
