"""As much of a graph's spectrum as the later steps need."""

from gbflow.method.graphs.spectrum import Spectrum
from gbflow.runs.config.settings import SpectrumSettings
from gbflow.runs.steps.records import StoredGraph


def spectrum(settings: SpectrumSettings, stored: StoredGraph) -> Spectrum | None:
    """The whole spectrum of a small graph, the lowest part of a large one's, or none."""
    if not (settings["count"] or settings["for_kernels"]):
        return None
    network = stored.restored()
    if network.dense:
        return network.spectrum()
    return network.spectrum(settings["count"]) if settings["count"] else None
