"""Which rows and columns are the table."""
