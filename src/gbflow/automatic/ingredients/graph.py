"""Closeness along the graph."""

from gbflow.automatic import graph_kernels
from gbflow.automatic.ingredients import Setting
from gbflow.automatic.scene import Scene
from gbflow.kernels.base import Kernel


def kernel(scene: Scene) -> Kernel:
    if scene.setting.is_table:
        return graph_kernels.for_points(scene.graph, scene.coordinates)
    if scene.setting is Setting.NETWORK:
        return graph_kernels.beside_context(scene.graph)
    return graph_kernels.alone(scene.graph)
