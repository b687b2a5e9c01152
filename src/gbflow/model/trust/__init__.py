"""How far to trust a fit: its accuracy, its probabilities, and its suspect labels."""
