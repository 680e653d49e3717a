"""Pump curves and selection from a published catalog."""
