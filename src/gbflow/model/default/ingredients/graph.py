"""Closeness along the graph."""

from gbflow.method.kernels.base import Kernel
from gbflow.model.default import graph_kernels
from gbflow.model.default.ingredients import Setting
from gbflow.model.default.scene import Scene


def kernel(scene: Scene) -> Kernel:
    if scene.setting.is_table:
        return graph_kernels.for_points(scene.graph, scene.coordinates)
    if scene.setting is Setting.NETWORK:
        return graph_kernels.beside_context(scene.graph)
    return graph_kernels.alone(scene.graph)
