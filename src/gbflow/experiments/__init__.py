"""The steps from a config to results, shared by the workflow and the command line."""
