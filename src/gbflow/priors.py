"""The public name of `gbflow.method.priors`."""

from gbflow.method.priors import *  # noqa: F403
from gbflow.method.priors import __all__ as __all__
