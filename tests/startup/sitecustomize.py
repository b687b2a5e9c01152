"""Python runs this as it starts, in each process that a test starts: see conftest.py.

The tests start some hundreds of short processes. Left alone, each spends a tenth of its time or
more looking for garbage among the modules that it imports, and once more as it exits.
"""

import atexit
import gc

gc.set_threshold(200_000)
atexit.register(gc.freeze)
