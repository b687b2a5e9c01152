"""Numerical methods on sparse symmetric matrices. Nothing here knows what a graph is."""
