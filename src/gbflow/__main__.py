import sys

from gbflow.cli.main import main

sys.exit(main())
