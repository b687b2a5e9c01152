"""The entry point: parse, load one command, and turn errors into messages."""

import os
import sys
from importlib import import_module

from gbflow.cli.arguments import parser
from gbflow.errors import GBFlowError


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        if arguments[:1] == ["run"] and arguments[1:2] not in (["-h"], ["--help"]):
            import_module("gbflow.cli.run").main(arguments[1:])
        flags = parser().parse_args(arguments)
        return int(import_module(f"gbflow.cli.{flags.command}").main(flags))
    except GBFlowError as error:
        print(f"Error: {error}", file=sys.stderr)
    except MemoryError:
        print("Error: out of memory. Lower GBFLOW_COLUMN_MB, or use less data.", file=sys.stderr)
    except BrokenPipeError:  # as under `| head`; Python would flush once more, and fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 1
