"""The figures that results draw of themselves."""
