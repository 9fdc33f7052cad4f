"""Speed measurements, run with `python -m tests.benchmarks`."""
