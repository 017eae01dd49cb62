"""`fit` and `fit_many`."""
