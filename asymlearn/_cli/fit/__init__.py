"""`asymlearn fit`: from a saved spreadsheet to a summary, a picture, JSON or a report."""
