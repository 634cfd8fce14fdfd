"""Operators from parts: sums, products and Kronecker products that are never formed when large."""
