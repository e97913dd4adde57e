"""--profile: where the time of a run went."""

from collections.abc import Iterator, Mapping, Sequence

from mathprog.api.profile import StatementProfile
from mathprog.diagnostics.wording import tallied


def profile_lines(statements: Sequence[StatementProfile], steps: Mapping[str, float]) -> Iterator[str]:
    """Each statement in the model's order, and then the steps of the whole run."""
    width = max(map(len, ["statement", *steps, *(each.label for each in statements)]))
    if statements:
        counts = f"{'tuples':>14} {'rows':>11} {'non-zeros':>12}"
        yield f"{'line':>6}  {'statement':{width}} {'seconds':>8} {counts}"
    for each in statements:
        counts = f"{each.tuples:14,} {each.rows:11,} {each.nonzeros:12,}"
        yield f"{each.line:6}  {each.label:{width}} {each.seconds:8.3f} {counts}"
        for reason, count in each.sequential.items():
            yield f"{'':10}{tallied(count, 'tuple')} one by one: {reason}"
    yield f"{'':8}{'step':{width}} {'seconds':>8}"
    for step, seconds in steps.items():
        yield f"{'':8}{step:{width}} {seconds:8.3f}"
