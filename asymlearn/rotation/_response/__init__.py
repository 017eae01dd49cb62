"""One response curve for all the rotations."""
