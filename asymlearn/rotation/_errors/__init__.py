"""A trial's table, and the errors of its plots and years."""
