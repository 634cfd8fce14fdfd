"""Measures the package, and writes docs/benchmarks.md. Run `python -m benchmarks --help`."""
