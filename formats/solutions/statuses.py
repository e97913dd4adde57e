"""How GLPK's files and glpsol's terminal word the status of a solution."""

import enum

import attrs

from mathprog.ir import Feasibility, Problem, Solution, SolutionKind, Status, Stop


class GlpkStatus(enum.IntEnum):
    """Numbered as GLPK numbers them; the first four are also the members of `Feasibility`."""

    UNDEFINED = 1
    FEASIBLE = 2
    INFEASIBLE = 3
    IMPOSSIBLE = 4
    OPTIMAL = 5
    UNBOUNDED = 6


STATUS_LETTERS = b"?ufino"
BASIS_LETTERS = b"?blufs"
DESIGNATORS = {SolutionKind.BASIC: "bas", SolutionKind.INTERIOR: "ipt", SolutionKind.INTEGER: "mip"}
MEANINGS = {
    GlpkStatus.UNDEFINED: Status.UNDEFINED,
    GlpkStatus.INFEASIBLE: Status.UNDEFINED,
    GlpkStatus.FEASIBLE: Status.FEASIBLE,
    GlpkStatus.IMPOSSIBLE: Status.INFEASIBLE,
    GlpkStatus.OPTIMAL: Status.OPTIMAL,
    GlpkStatus.UNBOUNDED: Status.UNBOUNDED,
}

_LP_WORDS = {
    GlpkStatus.INFEASIBLE: "INFEASIBLE (INTERMEDIATE)",
    GlpkStatus.IMPOSSIBLE: "INFEASIBLE (FINAL)",
}
_MIP_WORDS = {GlpkStatus.FEASIBLE: "NON-OPTIMAL", GlpkStatus.IMPOSSIBLE: "EMPTY"}


def combined(primal: Feasibility, dual: Feasibility) -> GlpkStatus:
    if primal is Feasibility.FEASIBLE and dual is Feasibility.FEASIBLE:
        return GlpkStatus.OPTIMAL
    if primal is Feasibility.FEASIBLE and dual is Feasibility.IMPOSSIBLE:
        return GlpkStatus.UNBOUNDED
    return GlpkStatus(primal)


def glpk_status(solution: Solution) -> GlpkStatus:
    """A status that GLPK does not have for this kind of solution becomes undefined."""
    status = combined(*solution.feasibility)
    lacking = {
        SolutionKind.BASIC: (),
        SolutionKind.INTERIOR: (GlpkStatus.FEASIBLE, GlpkStatus.UNBOUNDED),
        SolutionKind.INTEGER: (GlpkStatus.INFEASIBLE, GlpkStatus.UNBOUNDED),
    }
    return GlpkStatus.UNDEFINED if status in lacking[solution.kind] else status


def status_words(solution: Solution) -> str:
    """As they stand after "Status:"."""
    status = glpk_status(solution)
    if solution.kind is SolutionKind.INTEGER:
        return "INTEGER " + _MIP_WORDS.get(status, status.name)
    return _LP_WORDS.get(status, status.name)


def as_glpsol_states_it(problem: Problem, solution: Solution, *, presolve: bool = True) -> Solution:
    """The solution to write for tools that know glpsol's habits.

    With its presolver on, glpsol keeps no basic solution but an optimal one. Callers have come to rely on
    that: PuLP fails on the truthful file of an unbounded LP, and Pyomo takes an infeasible one for unbounded.
    """
    if presolve and solution.kind is SolutionKind.BASIC and solution.status is not Status.OPTIMAL:
        blank = Solution.blank(problem, solution.kind)
        return attrs.evolve(blank, stop=solution.stop, statistics=solution.statistics)
    return solution


def glpsol_verdict(solution: Solution) -> str:
    """The line with which glpsol ends a solve; Pyomo reads it. Give it the truthful solution."""
    integer = solution.kind is SolutionKind.INTEGER
    if solution.status is Status.OPTIMAL:
        basic = solution.kind is SolutionKind.BASIC
        return "INTEGER OPTIMAL SOLUTION FOUND" if integer else f"OPTIMAL {'LP ' * basic}SOLUTION FOUND"
    if solution.status is Status.INFEASIBLE:
        return "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION"
    if solution.status is Status.UNBOUNDED:
        return f"{'LP RELAXATION' if integer else 'PROBLEM'} HAS NO DUAL FEASIBLE SOLUTION"
    causes = {
        Stop.TIME_LIMIT: "TIME LIMIT EXCEEDED",
        Stop.GAP: "RELATIVE MIP GAP TOLERANCE REACHED",
        Stop.OTHER_LIMIT: "ITERATION LIMIT EXCEEDED",
        Stop.INTERRUPTED: "INTERRUPTED",
    }
    return causes.get(solution.stop, "NUMERIC INSTABILITY") + "; SEARCH TERMINATED"
