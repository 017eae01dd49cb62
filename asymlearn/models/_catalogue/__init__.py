"""The entries of the named models, by family."""
