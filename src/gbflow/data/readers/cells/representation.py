"""Single cells: choosing what to learn from in an AnnData."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.stages import JUDGED_CELLS, Stage, stage_of
from gbflow.data.readers.cells.gene_names import namings
from gbflow.data.readers.cells.h5ad import elements_of
from gbflow.errors import InputError, suggest
from gbflow.method.graphs.adjacency import as_adjacency

# In order of choice: batches corrected, then plain components. Never one trained on labels.
EMBEDDINGS = ("X_scVI", "X_scvi", "X_pca_harmony", "X_harmony", "X_scanorama", "X_pca", "X_lsi")
GENE_MATRICES = ("layers/counts", "X", "raw/X")
PICTURES = ("obsm/X_umap", "obsm/X_tsne")
LOADINGS = "varm/PCs"


@dataclass(frozen=True, eq=False)
class Representation:
    """What a fit learned from. `vars` gives its state."""

    path: str
    genes: Array | None = None  # for a matrix of genes: their names, and
    stage: str | None = None  # how far it was processed
    basis: str | None = None  # for an embedding: a digest of what identifies its axes
    aliases: Sequence[Array] = ()  # the genes' other names and ids

    @property
    def namings(self) -> list[Array]:
        return [] if self.genes is None else [self.genes, *self.aliases]

    @property
    def name(self) -> str:
        return _short(self.path)


class Cells:
    """An AnnData, or the path of an h5ad file or of 10x counts. Only what is asked for is read."""

    def __init__(self, source: Any) -> None:
        self.elements = elements_of(source)
        self.name = self.elements.name

    @cached_property
    def obs(self) -> Any:
        """A pandas frame, whose index has the cells' names."""
        return self.elements.read("obs")

    def column(self, name: str | None = None) -> tuple[Column, Representation]:
        """The representation called `name`, or else the most fitting, as a typed column."""
        path = self._best() if name is None else self._named(name)
        values = self.matrix(path)
        if path.startswith("obsm/"):
            found = Representation(path, basis=self.basis())
            return Column(found.name, Kind.EMBEDDING, values), found
        genes, *aliases = self.namings(path)
        found = Representation(path, genes, stage_of(values).name, aliases=aliases)
        return Column(found.name, Kind.COUNTS, values), found

    def stage(self, path: str) -> Stage:
        return stage_of(self.matrix(path, slice(JUDGED_CELLS)))

    def namings(self, path: str) -> list[Array]:
        return namings(self.elements.read("raw/var" if path == "raw/X" else "var"))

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

    def matrix(self, path: str, rows: slice | None = None) -> Any:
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

    def basis(self) -> str | None:
        if LOADINGS not in self.elements.paths:
            return None
        loadings = np.ascontiguousarray(self.elements.read(LOADINGS), dtype=np.float32)
        return hashlib.sha256(loadings.tobytes()).hexdigest()


def _short(path: str) -> str:
    return "raw" if path == "raw/X" else path.split("/", 1)[-1]
