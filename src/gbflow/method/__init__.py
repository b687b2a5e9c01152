"""The paper: graphs, kernels on them, priors, regularized least squares, and the theory."""
