"""Pump physics on numpy arrays, in SI with speeds in rpm. No I/O and no pandas."""
