"""Holds `layout`, which workflows that build on gbflow's import."""
