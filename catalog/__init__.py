"""Internal: from fitted pumps to people."""
