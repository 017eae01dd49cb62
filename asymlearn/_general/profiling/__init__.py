"""Walks through the acceptable fits of any model, to the profile limits of a quantity."""
