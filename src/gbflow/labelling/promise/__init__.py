"""A promise that a share of the table is right, or of the wanted rows found."""
