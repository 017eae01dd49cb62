"""The forms that errors can take."""
