"""The entry point: parse, load one command, and turn errors into messages."""

import gc
import os
import sys
import traceback
from argparse import Namespace
from importlib import import_module

from gbflow.cli.arguments import parser
from gbflow.errors import GBFlowError


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    flags = Namespace()
    try:
        if arguments[:1] == ["run"] and arguments[1:2] not in (["-h"], ["--help"]):
            import_module("gbflow.cli.run").main(arguments[1:])
        flags = parser().parse_args(arguments)
        return int(import_module(f"gbflow.cli.{flags.command}").main(flags))
    except GBFlowError as error:
        print(f"Error: {error}", file=sys.stderr)
    except MemoryError as error:
        print(f"Error: {_out_of_memory(error, flags)}", file=sys.stderr)
    except BrokenPipeError:  # as under `| head`; Python would flush once more, and fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 1


def command() -> int:
    """`main` in a process of its own, where collecting garbage takes a tenth of a short run."""
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


def _out_of_memory(error: MemoryError, flags: Namespace) -> str:
    frames = traceback.walk_tb(error.__traceback__)
    modules = [frame.f_globals.get("__name__", "") for frame, _ in frames]
    traceback.clear_frames(error.__traceback__)
    remedy = "Use fewer rows or columns, or a computer with more memory."
    if any(name.startswith(("gbflow.method.kernels", "gbflow.method.rls")) for name in modules):
        remedy += " Or lower GBFLOW_COLUMN_MB, the memory for a kernel's columns."
    file = getattr(flags, "table", None) or getattr(flags, "config", None)
    return f"{file}: out of memory. {remedy}" if file else f"out of memory. {remedy}"
