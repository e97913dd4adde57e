"""mathprog beside glpsol, on generated models or on yours: `python -m benchmarks --help`."""
