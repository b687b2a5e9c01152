"""Closeness along the graph."""

from gbflow.method.kernels.base import Kernel
from gbflow.model.default import graph_kernels
from gbflow.model.geometry import Geometry
from gbflow.model.recipe import Setting


def kernel(geometry: Geometry) -> Kernel:
    if geometry.setting.is_table:
        return graph_kernels.for_points(geometry.graph, geometry.coordinates)
    if geometry.setting is Setting.NETWORK:
        return graph_kernels.beside_context(geometry.graph)
    return graph_kernels.alone(geometry.graph)
