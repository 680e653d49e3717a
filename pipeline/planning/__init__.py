"""What a series covers, and the sizes that it lacks. A planned size is never a `Pump`."""
