"""The three files of a 10x Genomics folder. It imports nothing heavy, as the workflow reads it."""

import re
from pathlib import Path
from typing import NamedTuple

from gbflow.errors import InputError, listing

MATRIX = re.compile(r"(.*)matrix\.mtx(\.gz)?")
# The folder itself, Cell Ranger's `outs` of version 3 and 2, and a folder with one for a genome.
PLACES = ("", "filtered_*/", "filtered_*/*/", "*/")


class TenxFiles(NamedTuple):
    barcodes: Path
    features: Path
    matrix: Path


def tenx_files(path: Path) -> TenxFiles | None:
    """None unless `path` is such a folder, or the matrix in one."""
    if not path.is_dir():
        return _beside(path) if MATRIX.fullmatch(path.name) and path.is_file() else None
    for place in PLACES:
        # Of a matrix that is there both packed and unpacked, one will do.
        matrices = {
            (file.parent, named[1]): file
            for file in sorted(path.glob(f"{place}*matrix.mtx*"))
            if (named := MATRIX.fullmatch(file.name)) and not file.name.startswith(".")
        }
        found = [files for files in map(_beside, matrices.values()) if files]
        if len(found) > 1:
            names = listing((files.matrix for files in found), 3)
            raise InputError(f"{path} holds {len(found)} 10x matrices. Name one of them: {names}.")
        if found:
            return found[0]
    return None


def _beside(matrix: Path) -> TenxFiles | None:
    prefix = matrix.name.rpartition("matrix.mtx")[0]

    def first(*kinds: str) -> Path | None:
        names = (f"{prefix}{kind}.tsv{packed}" for kind in kinds for packed in (".gz", ""))
        return next(filter(Path.is_file, map(matrix.with_name, names)), None)

    barcodes, features = first("barcodes"), first("features", "genes")
    if barcodes and features:
        return TenxFiles(barcodes, features, matrix)
    if barcodes or features:
        lacking = f"{prefix}{'features' if barcodes else 'barcodes'}.tsv"
        raise InputError(
            f"{matrix} is a 10x matrix, but has no {lacking} beside it. Copy it there."
        )
    return None
