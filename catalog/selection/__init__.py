"""The right pump for a duty."""
