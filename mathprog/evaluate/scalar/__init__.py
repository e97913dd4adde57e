"""The scalar evaluator: expressions as closures, for what is sequential and for wording errors."""
