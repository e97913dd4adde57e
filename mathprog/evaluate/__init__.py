"""Runs a checked model's statements, over arrays of tuples."""
