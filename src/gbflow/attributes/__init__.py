"""From raw columns to coordinates in which distances mean something."""
