"""The adapters for fits whose errors are not plain."""
