"""Bias, skewness, curvature and corrected estimates."""
