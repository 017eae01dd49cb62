"""The engine for any model: arrays in, arrays out."""
