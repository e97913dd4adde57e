"""Readers of problem files: fixed and free MPS, CPLEX LP and the GLPK format."""

from mathprog.formats.readers.dispatch import read_problem

__all__ = ["read_problem"]
