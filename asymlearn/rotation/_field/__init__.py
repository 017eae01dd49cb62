"""Laying out and simulating a trial."""
