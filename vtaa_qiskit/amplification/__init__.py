"""Variable-time amplitude amplification for any algorithm. Nothing here knows of matrices."""
