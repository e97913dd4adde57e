"""What can be known about a model before it runs."""
