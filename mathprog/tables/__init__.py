"""Table drivers."""
