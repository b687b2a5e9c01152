"""The public name of `gbflow.method.theory`."""

from gbflow.method.theory import *  # noqa: F403
from gbflow.method.theory import __all__ as __all__
