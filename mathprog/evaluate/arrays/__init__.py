"""The array evaluator: one walk of an expression for all the tuples of a frame."""
