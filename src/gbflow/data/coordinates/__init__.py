"""From typed columns to coordinates in which distances mean something."""
