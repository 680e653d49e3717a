"""Judging a built pump against a guarantee or against the catalog."""
