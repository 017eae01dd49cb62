"""Estimates that wild readings cannot carry off."""
