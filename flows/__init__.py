"""Internal: the order of the stages, and what runs them."""
