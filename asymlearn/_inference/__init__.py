"""Standard errors, intervals and tests for a least-squares fit."""
