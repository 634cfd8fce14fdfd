"""The stated limits. Each is checked before the memory that it guards is taken."""

MAX_FILE_BYTES = 2 * 2**30
"""Size of an input file, after decompression."""

MAX_DIMENSION = 8192
"""Rows of a matrix that is held entry by entry. Structured matrices have no such limit."""
