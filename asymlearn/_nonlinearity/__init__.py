"""How far a model is from linear at its estimate, and estimators that allow for it."""
