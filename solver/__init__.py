"""Solving with HiGHS, and the analysis of its answers."""
