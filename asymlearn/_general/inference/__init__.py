"""Standard errors and limits for any model."""
