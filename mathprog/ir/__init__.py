"""The problem and its solution, as arrays: what the builder makes and the writers and the solver take."""

from mathprog.ir.names import IndexedNames, ListedNames, Names
from mathprog.ir.problem import Matrix, Problem
from mathprog.ir.solution import BasisStatus, Feasibility, Solution, SolutionKind, Statistics, Status, Stop

__all__ = [
    "BasisStatus",
    "Feasibility",
    "IndexedNames",
    "ListedNames",
    "Matrix",
    "Names",
    "Problem",
    "Solution",
    "SolutionKind",
    "Statistics",
    "Status",
    "Stop",
]
