"""The same on a shifted walk, at whose edge a dominant A needs only about √κ calls."""
