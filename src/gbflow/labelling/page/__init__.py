"""The local page of `gbflow label`."""
