"""From accepted tests to fitted pumps."""
