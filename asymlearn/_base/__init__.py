"""What every layer stands on: errors, input, summaries and common statistics."""
