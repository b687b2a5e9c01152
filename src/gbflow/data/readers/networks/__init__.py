"""Edge lists, adjacency matrices and graph files, joined to a table's rows."""
