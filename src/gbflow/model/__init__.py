"""From coordinates, a graph and some labels to a finished Fit."""
