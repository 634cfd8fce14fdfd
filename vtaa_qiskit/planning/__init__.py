"""Choosing a design and a schedule for a system, and reporting what they cost."""
