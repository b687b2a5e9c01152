"""Regularized least squares, the default model, and the estimators."""
