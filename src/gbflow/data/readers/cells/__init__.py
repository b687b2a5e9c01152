"""Single cells in AnnData objects, h5ad files and the counts of 10x Genomics."""
