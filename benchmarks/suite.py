"""Every benchmark, with its targets."""

import os
import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import attrs

from benchmarks import cases, scripts, updating
from benchmarks.bench import MATHPROG, Bench
from benchmarks.cases import INPUTS, Case
from benchmarks.comparing import require_same
from benchmarks.generators.production import nonzeros
from benchmarks.measuring import Failure, Usage, measure, measure_in_turns
from benchmarks.outcomes import (
    Outcome,
    Target,
    faster,
    lean_if_large,
    memory_within,
    overhead_within,
    peak_within,
    time_within,
)
from benchmarks.resolving import solve_again


@attrs.frozen
class Benchmark:
    name: str
    case: Case
    run: Callable[[Bench, Path], list[Outcome]]
    """Given the folder in which the case has been generated."""


def _against_glpsol(case: Case, *targets: Target) -> Benchmark:
    def run(bench: Bench, folder: Path) -> list[Outcome]:
        ours, theirs = bench.race(case.job, folder, folder)
        outcome = Outcome(case.name, ours, "glpsol", theirs, targets)
        return [lean_if_large(outcome)]

    return Benchmark(case.name, case, run)


def given_model(bench: Bench, model: str, data: Sequence[str]) -> list[Outcome]:
    """It runs in the current folder, where it finds its tables as it usually does."""
    results = bench.root / "given"
    results.mkdir(exist_ok=True)
    job = cases.translation(("-m", model, *(word for file in data for word in ("-d", file))), results)
    ours, theirs = bench.race(job, Path.cwd(), results)
    return [Outcome(Path(model).name, ours, "glpsol", theirs)]


def _start_up(bench: Bench, folder: Path) -> list[Outcome]:
    job = cases.START_UP.job
    assert job.proof
    bench.check(job.proof, folder)
    commands = (*MATHPROG, *job.arguments), (sys.executable, "-c", "import numpy")
    ours, numpy = measure_in_turns(commands, folder, 5 * bench.repeat)
    return [Outcome("start-up", ours, "import numpy", numpy, (time_within(3),))]


def _solve_again(bench: Bench, folder: Path) -> list[Outcome]:
    ours, highs = solve_again(bench, folder)
    return [Outcome("solve-again", ours, "HiGHS alone", highs, (overhead_within(0.02),))]


def _writing(kind: str) -> tuple[str, ...]:
    return (*MATHPROG, *INPUTS, "--check", f"--w{kind}", f"written.{kind}")


def _require_read_back(bench: Bench, folder: Path, kinds: Sequence[str]) -> None:
    """glpsol must find in each of our files the problem that it makes of the model."""
    measure((bench.glpsol, *INPUTS, "--check", "--wlp", "expected.lp"), folder)
    for kind in kinds:
        measure((bench.glpsol, f"--{kind}", f"written.{kind}", "--check", "--wlp", f"from-{kind}.lp"), folder)
        require_same(folder / "expected.lp", folder / f"from-{kind}.lp")


def _writers(bench: Bench, folder: Path) -> list[Outcome]:
    kinds = "freemps", "lp", "glp"
    mps, *others = measure_in_turns([_writing(kind) for kind in kinds], folder, bench.repeat)
    _require_read_back(bench, folder, kinds)
    return [
        Outcome(f"writers: --w{kind}", usage, "--wfreemps", mps, (time_within(1.3),))
        for kind, usage in zip(kinds[1:], others, strict=True)
    ]


def require_whole(path: Path, count: int) -> None:
    """The check for an MPS file that is too large to compare."""
    with open(path, "rb") as file:
        heading = file.read(1000).split()
        file.seek(max(0, file.seek(0, os.SEEK_END) - 20))
        if (b"Non-zeros:", b"%d" % count) not in pairwise(heading) or b"ENDATA" not in file.read():
            raise Failure(f"{path.name} is not a whole file of {count:,} non-zeros")


def _grown(bench: Bench, folder: Path, times: int) -> tuple[Usage, Usage]:
    """The usage at so many times the size, and at the size itself."""
    (small,) = measure_in_turns([_writing("freemps")], folder, bench.repeat)
    _require_read_back(bench, folder, ["freemps"])
    larger = bench.prepare(cases.PRODUCTION, times)
    (large,) = measure_in_turns([_writing("freemps")], larger, bench.repeat)
    require_whole(larger / "written.freemps", nonzeros(bench.scale * times))
    (larger / "written.freemps").unlink()
    return large, small


def _growth(bench: Bench, folder: Path) -> list[Outcome]:
    large, small = _grown(bench, folder, 10)
    return [Outcome("growth", large, "1/10 the size", small, (time_within(13), memory_within(11)))]


def _huge(bench: Bench, folder: Path) -> list[Outcome]:
    large, small = _grown(bench, folder, 50)
    return [Outcome("huge", large, "1/50 the size", small, (peak_within(6000),))]


STANDARD = (
    _against_glpsol(cases.TIMETABLE, faster(8)),
    _against_glpsol(cases.ASSIGNMENT, faster(8)),
    _against_glpsol(cases.NETWORK, faster(8)),
    _against_glpsol(cases.ENERGY, faster(8)),
    _against_glpsol(cases.REPORT, faster(8)),
    _against_glpsol(cases.DATA_RECORDS, faster(3)),
    _against_glpsol(cases.DATA_TABLES, faster(3)),
    _against_glpsol(cases.DATA_TABBING, faster(3)),
    _against_glpsol(cases.RECURRENCE, faster(1)),
    _against_glpsol(cases.ALIGNMENT, faster(1)),
    _against_glpsol(cases.RANDOM, faster(2)),
    _against_glpsol(cases.CONVERTED, faster(1), memory_within(1)),
    _against_glpsol(cases.UNROLLED, faster(1), memory_within(1)),
    _against_glpsol(cases.PLANTS, faster(1), memory_within(1)),
    _against_glpsol(cases.READ_MPS, faster(3), memory_within(1)),
    _against_glpsol(cases.READ_LP, faster(3), memory_within(1)),
    Benchmark("writers", cases.PRODUCTION, _writers),
    Benchmark("growth", cases.PRODUCTION, _growth),
    Benchmark("start-up", cases.START_UP, _start_up),
    Benchmark("solve-again", cases.START_UP, _solve_again),
    Benchmark("update-large", cases.PRODUCTION, updating.large_model),
    Benchmark("update-small", cases.START_UP, updating.small_model),
    Benchmark("update-rolling", cases.START_UP, updating.rolling_horizon),
    Benchmark("script-let", cases.START_UP, scripts.scalar_lets),
    Benchmark("script-solve", cases.START_UP, scripts.lets_and_solves),
)
HUGE = Benchmark("huge", cases.PRODUCTION, _huge)
