"""Choosing a circuit. Nothing here builds a gate that is not needed for a price."""
