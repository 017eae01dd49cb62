"""Mean functions and their derivatives."""
