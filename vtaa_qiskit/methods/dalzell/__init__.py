"""Dalzell's method: one reflection about the kernel of an extended system."""
