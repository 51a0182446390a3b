"""Tables of contacts: finding their columns, and reading their cells."""
