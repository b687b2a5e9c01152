"""The `gbflow` command."""
