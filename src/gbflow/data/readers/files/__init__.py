"""Any file's bytes and text: compression, encodings, and limits of size."""
