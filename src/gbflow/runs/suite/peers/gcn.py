"""Kipf and Welling's graph convolutional network, from PyTorch Geometric."""

from typing import Any

import numpy as np
import torch
from scipy import sparse
from torch.nn.functional import cross_entropy, dropout, relu
from torch_geometric.nn import GCNConv

from gbflow.arrays import Array

# Kipf and Welling's settings, but for a wider hidden layer.
UNITS, EPOCHS, DROPOUT, LEARNING_RATE, WEIGHT_DECAY = 64, 200, 0.5, 0.01, 5e-4


class GCN:
    """It trains for a fixed time, since there are no validation labels to stop by."""

    def __init__(self, features: Any, adjacency: Any) -> None:
        self.features, self.adjacency = _tensor(features), _tensor(adjacency).to_sparse_csr()

    def scores(self, nodes: Array, codes: Array) -> Array:
        torch.manual_seed(0)
        first = GCNConv(self.features.shape[1], UNITS, cached=True)
        second = GCNConv(UNITS, int(codes.max()) + 1, cached=True)

        def forward(training: bool) -> Any:
            hidden = relu(first(self.features, self.adjacency))
            return second(dropout(hidden, DROPOUT, training), self.adjacency)

        parameters = [*first.parameters(), *second.parameters()]
        optimizer = torch.optim.Adam(parameters, LEARNING_RATE, weight_decay=WEIGHT_DECAY)
        for _ in range(EPOCHS):
            optimizer.zero_grad()
            cross_entropy(forward(training=True)[nodes], torch.as_tensor(codes)).backward()
            optimizer.step()
        return np.asarray(forward(training=False).detach().softmax(dim=1))


def _tensor(matrix: Any) -> Any:
    entries = sparse.coo_array(matrix, dtype=np.float32)
    places = torch.as_tensor(np.array(entries.coords))
    return torch.sparse_coo_tensor(places, torch.as_tensor(entries.data), entries.shape).coalesce()
