"""Standard errors, intervals, sets and regions for the curve."""
