"""Regularized least squares: the paper's method."""
