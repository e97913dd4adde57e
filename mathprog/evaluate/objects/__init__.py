"""The members of sets, parameters, variables and constraints, which both evaluators share."""
