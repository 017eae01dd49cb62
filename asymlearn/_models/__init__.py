"""Any nonlinear model: formulas and functions, their least squares, and their intervals."""
