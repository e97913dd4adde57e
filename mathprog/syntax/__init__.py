"""Text to syntax trees: lexers and parsers."""
