"""Cell Ranger's counts, as a folder or an h5 file, of version 2 or later."""

import csv
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.strings import tidy
from gbflow.data.readers.cells.tenx_files import TenxFiles, tenx_files
from gbflow.data.readers.files.raw import as_utf8, read_bytes
from gbflow.data.readers.matrices import read_matrix
from gbflow.errors import InputError, listing, warn

GENES = "Gene Expression"  # beside antibodies, guides or peaks, whose counts are of another order
EMPTY_DROPLET = 0.01  # of the counts of the fullest cells


class Tenx(ABC):
    """Has the attributes of an AnnData that `Elements` reads. The counts are read on first use."""

    def __init__(self, path: Path, barcodes: Any, ids: Any, names: Any, types: Any) -> None:
        import pandas as pd

        self.path, self.obs = path, pd.DataFrame(index=list(barcodes))
        self._is_gene = np.array([tidy(GENES) in tidy(kind or GENES) for kind in types], bool)
        if not self._is_gene.any():
            self._is_gene[:] = True
            warn(
                f"{path.name} has no features of the type {GENES!r}, so those of the type "
                f"{listing(map(repr, dict.fromkeys(types)), 3)} were taken for genes. If that is "
                "no type, list each feature as its id, its name and its type."
            )
        self.var = pd.DataFrame({"gene_ids": list(ids)}, index=list(names))[self._is_gene]

    @abstractmethod
    def _counts(self) -> Sparse:
        """Cells × features."""

    @cached_property
    def X(self) -> Sparse:
        counts, shape = self._counts(), (len(self.obs), len(self._is_gene))
        if counts.shape != shape:
            raise InputError(
                f"{self.path} lists {shape[0]:,} barcodes and {shape[1]:,} features, but its "
                f"matrix has {counts.shape[0]:,} and {counts.shape[1]:,}. Take all from one run."
            )
        counts = counts if self._is_gene.all() else counts[:, self._is_gene]
        totals = counts.sum(axis=1)
        if np.median(totals) <= EMPTY_DROPLET * np.quantile(totals, 0.999):
            warn(
                f"{self.path.name}: most barcodes have hardly any counts, as empty droplets do. "
                "Use Cell Ranger's filtered matrix, and not its raw one."
            )
        return counts


class _Folder(Tenx):
    def __init__(self, path: Path, files: TenxFiles) -> None:
        self._matrix, features = files.matrix, _lines(files.features)
        super().__init__(
            path,
            barcodes=[cells[0] for cells in _lines(files.barcodes)],
            ids=[cells[0] for cells in features],
            names=[cells[:2][-1] for cells in features],
            types=[" ".join(cells[2:]).strip() for cells in features],
        )

    def _counts(self) -> Sparse:
        return sparse.csr_array(read_matrix(self._matrix, read_bytes(self._matrix)).T)


class _File(Tenx):
    def __init__(self, path: Path, group: str) -> None:
        self.path, self._group = path, group
        with self._opened() as found:
            if "features" in found:
                names = ("barcodes", "features/id", "features/name", "features/feature_type")
                lists = [_texts(found[name]) for name in names]
            else:
                lists = [_texts(found[name]) for name in ("barcodes", "genes", "gene_names")]
                lists.append([GENES] * len(lists[1]))
            super().__init__(path, *lists)

    def _counts(self) -> Sparse:
        with self._opened() as found:
            parts = tuple(found[part][()] for part in ("data", "indices", "indptr"))
            counts = sparse.csr_array(parts, shape=tuple(found["shape"][()][::-1]))
            counts.check_format(full_check=True)
        return counts

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import h5py

        try:
            with h5py.File(self.path, "r", locking=False) as file:
                yield file[self._group]
        except (OSError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"{self.path} cannot be read as a 10x file ({error}). Copy it again."
            ) from None


def from_folder(path: Path) -> Tenx | None:
    files = tenx_files(path)
    return _Folder(path, files) if files else None


def from_hdf5(path: Path, file: Any) -> Tenx | None:
    """Version 2 has a group for each genome, and later ones the one group `matrix`."""
    groups = [name for name in file if f"{name}/barcodes" in file and f"{name}/indptr" in file]
    if len(groups) > 1:
        raise InputError(
            f"{path} holds several genomes ({listing(groups)}). Name the folder of one, or save "
            "one as h5ad with scanpy.read_10x_h5(..., genome=...).write_h5ad(...)."
        )
    return _File(path, groups[0]) if groups else None


def _lines(path: Path) -> list[list[str]]:
    lines = as_utf8(path, read_bytes(path)).decode().splitlines()
    lines = [line for line in lines if line.strip(" \t,;")]
    separator = next((sign for sign in "\t;, " if sign in "".join(lines[:1]).strip()), "\t")
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    return [[cell.strip() for cell in cells] for cells in rows]


def _texts(stored: Any) -> list[str]:
    names: Array = stored.asstr("utf-8", "replace")[()]
    return list(names)
