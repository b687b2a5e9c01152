"""Asking for labels, on a page or in a sheet, and keeping the answers."""
