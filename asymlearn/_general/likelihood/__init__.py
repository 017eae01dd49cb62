"""Maximum likelihood, for errors that are unequal, correlated or shared within subjects."""
