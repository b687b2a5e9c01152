"""Kernels: anything that yields its columns at given nodes."""
