"""Texts as the vectors of a sentence-transformers model that the user names."""
