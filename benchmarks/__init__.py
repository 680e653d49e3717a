"""Scripts that print speeds as ratios from one run. Start each with `python -m benchmarks.NAME`."""
