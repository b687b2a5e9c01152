"""Tables: their formats, their headers, and what each row and column is."""
