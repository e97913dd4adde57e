"""What a benchmark found, and the targets that it is held to."""

from collections.abc import Callable

import attrs

from benchmarks.measuring import Usage


@attrs.frozen
class Target:
    wording: str
    holds: Callable[[Usage, Usage], bool | None]
    """Given mathprog's usage and the baseline's. None if what it needs was not measured."""


@attrs.frozen
class Outcome:
    name: str
    usage: Usage
    baseline_name: str
    baseline: Usage
    targets: tuple[Target, ...] = ()

    def verdicts(self) -> list[bool | None]:
        return [target.holds(self.usage, self.baseline) for target in self.targets]


def memory_ratio(usage: Usage, baseline: Usage) -> float | None:
    return usage.megabytes / baseline.megabytes if usage.megabytes and baseline.megabytes else None


def faster(times: float) -> Target:
    return Target(f"at least {times:g}x as fast", lambda ours, base: ours.seconds * times <= base.seconds)


def time_within(times: float) -> Target:
    return Target(f"at most {times:g}x the time", lambda ours, base: ours.seconds <= times * base.seconds)


def overhead_within(seconds: float) -> Target:
    return Target(
        f"at most {1000 * seconds:g} ms more", lambda ours, base: ours.seconds <= base.seconds + seconds
    )


def memory_within(times: float, wording: str | None = None) -> Target:
    def holds(ours: Usage, base: Usage) -> bool | None:
        ratio = memory_ratio(ours, base)
        return None if ratio is None else ratio <= times

    return Target(wording or f"at most {times:g}x the memory", holds)


def peak_within(megabytes: float) -> Target:
    return Target(
        f"at most {megabytes / 1000:g} GB",
        lambda ours, _: None if ours.megabytes is None else ours.megabytes <= megabytes,
    )


def lean_if_large(outcome: Outcome) -> Outcome:
    """Add the target for memory, which applies where glpsol needs over 500 MB."""
    if (outcome.baseline.megabytes or 0) <= 500:
        return outcome
    return attrs.evolve(
        outcome, targets=(*outcome.targets, memory_within(1 / 3, "at most 1/3 of the memory"))
    )
