"""Groups that each have parameters of their own, at a cost in line with their number."""
