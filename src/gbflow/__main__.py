import sys

from gbflow.cli.main import command

sys.exit(command())
