"""One function for each rule of the workflow."""
