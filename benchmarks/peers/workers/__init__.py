"""Scripts that run inside the peers' environments, where our package and our Qiskit are absent.

They are started by path, so they import one another by bare name.
"""
