"""Judging tests. Each rule is one small function; `size.py` lists them in the order they run."""
