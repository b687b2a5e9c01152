"""How far to trust a labelling, and what to label next."""
