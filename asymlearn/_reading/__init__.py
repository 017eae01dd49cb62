"""The steps from a saved file to a table."""
