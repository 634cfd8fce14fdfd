"""The filters and angles that the methods share. Nothing here knows of Qiskit or of a particular A."""
