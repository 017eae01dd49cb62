"""The search over every rate."""
