"""The elements of an AnnData or of its file, by path, and the file's labelled copy."""

import shutil
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.readers.cells import tenx
from gbflow.errors import InputError
from gbflow.machine import require_memory

GROUPS = ("layers", "obsm", "obsp", "varm")


def is_anndata(source: Any) -> bool:
    library = sys.modules.get("anndata")
    return library is not None and isinstance(source, library.AnnData)


@dataclass(frozen=True, eq=False)
class Elements:
    """Reads one element at a time, since a file may hold many matrices of gigabytes each."""

    name: str
    paths: tuple[str, ...]  # such as "X", "raw/X" and "obsm/X_pca"
    source: Any  # an AnnData, or the path of its file
    format: str | None = None  # "h5ad" or "10x"; None if it comes from Python

    def read(self, path: str, rows: slice | None = None) -> Any:
        """The element, or only those rows of a matrix."""
        with self._found(path) as found:
            if rows is not None and hasattr(found, "to_memory") and found.format == "csr":
                return _csr_rows(found, rows)
            if hasattr(found, "to_memory"):  # a sparse matrix on disk
                found = found.to_memory()
            if rows is not None:
                return found[rows]
            return self._whole(path, found) if hasattr(found, "read_direct") else found

    def _whole(self, path: str, dense: Any) -> Array:
        what = f"{self.name}: its dense {path}"
        remedy = (
            "Save it as a sparse matrix, or choose components with --representation. Or fit on "
            "some of the cells, and label all with gbflow predict, which reads them in batches."
        )
        require_memory(dense.nbytes, what, remedy)
        try:
            return dense[()]
        except MemoryError:
            size = f"{dense.nbytes / 1e9:.2g} GB"
            raise InputError(f"{what} takes {size}, and the memory ran out. {remedy}") from None

    def shape(self, path: str) -> tuple[int, ...]:
        with self._found(path) as found:
            return tuple(map(int, found.shape))

    @contextmanager
    def _found(self, path: str) -> Iterator[Any]:
        """The element; a matrix in a file is not read yet."""
        if not isinstance(self.source, Path):
            group, _, key = path.partition("/")
            found = getattr(self.source, group)
            yield found[key] if group in GROUPS else getattr(found, key) if key else found
            return
        io = _anndata(self.source).io
        with _opened(self.source) as file:
            encoding = file[path].attrs.get("encoding-type")
            if encoding in ("csr_matrix", "csc_matrix"):
                yield io.sparse_dataset(file[path])
            else:
                yield file[path] if encoding == "array" else io.read_elem(file[path])


def elements_of(source: Any) -> Elements:
    """`source` is an AnnData, or the path of an h5ad file or of 10x counts."""
    if is_anndata(source):
        return _in_memory("The AnnData", source)
    path = Path(source)
    if counts := tenx.from_folder(path):
        return Elements(str(path), ("X",), counts, "10x")
    with _opened(path) as file:
        if "obs" not in file or "var" not in file:
            if counts := tenx.from_hdf5(path, file):
                return Elements(str(path), ("X",), counts, "10x")
            kind = "a loom file" if "col_attrs" in file else "an HDF5 file"
            raise InputError(
                f"{path} is {kind}, but not an h5ad or 10x counts: it has no obs and var. "
                "Open it with scanpy, and save it with write_h5ad."
            )
        if not _is_early(file):
            paths = [name for name in ("X", "raw/X") if name in file and _holds_values(file[name])]
            paths += [f"{group}/{key}" for group in GROUPS for key in file.get(group, ())]
            return Elements(str(path), tuple(paths), path, "h5ad")
    return replace(_in_memory(str(path), _read_early(path)), format="h5ad")


def write_labelled(
    source: Path, target: Path, columns: Mapping[str, Array], is_stale: Callable[[str], bool]
) -> None:
    """Copy the file with `columns` at the end of obs, less the stale. Text becomes categories."""
    import h5py

    with _opened(source) as file:
        early = _is_early(file)
    if early:
        with plain_strings():
            _read_early(source).write_h5ad(target)
    else:
        shutil.copyfile(source, target)
    with h5py.File(target, "r+", locking=False) as file:
        obs = file["obs"]
        for name in filter(is_stale, obs.attrs["column-order"]):
            del obs[name]
        _append(obs, columns)


@contextmanager
def plain_strings() -> Iterator[None]:
    """Frames that anndata is to write are made in this context: it cannot write Arrow strings."""
    import pandas as pd

    # pandas calls the option deprecated, and anndata 0.12 has no other way.
    with warnings.catch_warnings(action="ignore"), pd.option_context("future.infer_string", False):
        yield


def _append(obs: Any, columns: Mapping[str, Array]) -> None:
    import pandas as pd
    from anndata.io import write_elem

    for name, values in columns.items():
        stored: Any = np.asarray(values)
        if stored.dtype.kind not in "biuf":
            # Categories of plain objects, as every version of scanpy reads those.
            levels = pd.Index(sorted(set(stored.tolist()) - {"", None}), dtype=object)
            stored = pd.Categorical.from_codes(levels.get_indexer(stored), levels)
        write_elem(obs, name, stored)
    names = dict.fromkeys([*(name for name in obs.attrs["column-order"] if name in obs), *columns])
    obs.attrs["column-order"] = list(names)


def _csr_rows(matrix: Any, rows: slice) -> Sparse:
    """anndata's own slicing on disk relies on a private method that SciPy 1.17 removed."""
    start, stop, _ = rows.indices(matrix.shape[0])
    starts = matrix.group["indptr"][start : stop + 1]
    data, indices = (matrix.group[part][starts[0] : starts[-1]] for part in ("data", "indices"))
    return sparse.csr_array((data, indices, starts - starts[0]), (stop - start, matrix.shape[1]))


def _in_memory(name: str, data: Any) -> Elements:
    paths = ["X"] * (data.X is not None) + ["raw/X"] * (data.raw is not None)
    paths += [f"{group}/{key}" for group in GROUPS for key in getattr(data, group) if key]
    return Elements(name, tuple(paths), data)


def _holds_values(element: Any) -> bool:
    return bool(element.attrs.get("encoding-type") != "null")


def _is_early(file: Any) -> bool:
    """Before version 0.8, anndata did not describe each element, so such a file is read whole."""
    return "encoding-type" not in file.attrs


def _read_early(path: Path) -> Any:
    with _errors_naming(path), warnings.catch_warnings(action="ignore"):  # one for each old element
        return _anndata(path).read_h5ad(path)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py

    if not path.is_file():
        raise InputError(f"There is no file {path}. Check its name and folder.")
    with _errors_naming(path), h5py.File(path, "r", locking=False) as file:
        yield file


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # h5py and anndata share no class of errors
        raise InputError(
            f"{path} cannot be read as h5ad ({error}). It may be damaged or cut short: "
            "copy it again, or save it anew with write_h5ad."
        ) from None


def _anndata(path: Path) -> Any:
    try:
        import anndata
    except ImportError:
        raise InputError(
            f"Reading {path} needs the extra 'cells'. Run: pip install 'gbflow[cells]'"
        ) from None
    return anndata
