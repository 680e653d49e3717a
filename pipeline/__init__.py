"""Internal: from test files to fitted pumps."""
