"""What a circuit costs: in gates, and in physical qubits and time."""
