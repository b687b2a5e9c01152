"""Single cells in AnnData objects and h5ad files."""
