"""The entry points, each with its adapter to an engine."""
