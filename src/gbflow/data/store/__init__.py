"""Writing and fetching files so that none is ever half there."""
