"""What a run records: its daily columns, its correlations and its people."""
