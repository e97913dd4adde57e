"""Where a run spent its time."""

from collections.abc import Mapping

import attrs

from mathprog.evaluate.run import Run


@attrs.frozen
class StatementProfile:
    label: str
    """The name that the statement declares, or else its keyword."""
    line: int
    seconds: float
    """With the sets and parameters that it was the first to need."""
    tuples: int
    """How many index tuples were visited."""
    rows: int
    nonzeros: int
    sequential: Mapping[str, int]
    """Why tuples were taken one by one, and how many."""


def profile_of(run: Run) -> tuple[StatementProfile, ...]:
    text, line, position = run.model.source.text, 1, 0
    profile = []
    for label, span, seconds, tuples, rows, nonzeros, sequential in run.profile:
        line, position = line + text.count("\n", position, span.start), span.start
        profile.append(StatementProfile(label, line, seconds, tuples, rows, nonzeros, dict(sequential)))
    return tuple(profile)
