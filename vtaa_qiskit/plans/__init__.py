"""What users hold: `Plan` and `Ladder`, and the functions that make them."""
