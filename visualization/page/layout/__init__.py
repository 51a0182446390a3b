"""Where each person is drawn."""
