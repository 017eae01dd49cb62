"""The engine for y = alpha - beta * rho**x: arrays in, arrays out."""
