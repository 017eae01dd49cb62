"""`fit_model`."""
