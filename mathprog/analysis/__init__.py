"""Syntax trees to a checked model: names, types and dimensions."""
