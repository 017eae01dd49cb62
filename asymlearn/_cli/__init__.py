"""The asymlearn command."""
