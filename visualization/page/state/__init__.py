"""What the user has chosen in a tab, and the runs that it gives."""
