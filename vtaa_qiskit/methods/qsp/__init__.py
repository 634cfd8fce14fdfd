"""Stages by signal processing, one qubit each."""
