"""Symbols, tuples and sets as arrays. Nothing here knows the language."""
