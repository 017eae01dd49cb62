"""`fit_exponentials`."""
