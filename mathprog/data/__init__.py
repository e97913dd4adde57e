"""Data blocks and Python values to checked records for a model's sets and parameters."""
