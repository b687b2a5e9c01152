"""What each column of a table is, by the same rules for every source."""
