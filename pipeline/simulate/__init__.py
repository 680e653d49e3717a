"""Simulated pump series, for the demo, the tests and the benchmarks."""
