"""A job's settings, with a digest of its code and of all that lies upstream."""

from typing import Any

from gbflow.runs.config.code import code_of
from gbflow.runs.config.keys import digest
from gbflow.runs.config.settings import Settings, Task


def task(
    kind: str, settings: Settings, *inputs: Task[Any], script: str | None = None
) -> Task[Settings]:
    """`script` is the job's file in scripts/, if that is not named after its kind."""
    needs = [[source["kind"], source["identity"]] for source in inputs]
    code = code_of(script or kind)
    return Task(
        kind=kind,
        settings=settings,
        needs=needs,
        identity=digest([kind, settings, needs, code.digest]),
        code=code.digest,
        versions=code.versions,
    )
