"""Block encodings of an expression, from those of its parts."""
