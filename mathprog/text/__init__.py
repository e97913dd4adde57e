"""Lines of text built in bulk."""
