"""What stands behind a `Fit`: one analysis for our curve, and one for any other model."""
