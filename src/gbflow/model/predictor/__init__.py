"""A fitted model by itself: it labels new rows, and is what model.h5 holds."""
