"""Fetching a file with a known checksum, from a URL or a folder."""

import shutil
from pathlib import Path
from typing import Any

import pooch

from gbflow.errors import GBFlowError

RETRIES = 2
TIMEOUT_SECONDS = 30


def fetch(base: str, name: str, sha256: str, folder: Path) -> Path:
    """`base`/`name` into `folder`. The file appears only once it is whole and verified."""
    remote = base.startswith(("http://", "https://"))
    source = f"{base.rstrip('/')}/{name}"

    def copy(_url: str, draft: str, _pooch: Any) -> None:
        shutil.copyfile(source, draft)

    pooch.get_logger().setLevel("ERROR")
    cache = pooch.create(
        folder, "", registry={name: sha256}, urls={name: source}, retry_if_failed=RETRIES * remote
    )
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS) if remote else copy
    remedy = "Set mirror= to a folder or URL that has the original, or use source=offline."
    try:
        return Path(cache.fetch(name, downloader=downloader))
    except OSError as error:  # the errors of requests are among these
        raise GBFlowError(f"{source} could not be fetched: {error}. {remedy}") from None
    except ValueError:
        raise GBFlowError(f"{source} does not have the sha256 {sha256}. {remedy}") from None
