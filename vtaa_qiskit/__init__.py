"""Variable-time amplitude amplification and a linear-system solver, as Qiskit circuits."""
