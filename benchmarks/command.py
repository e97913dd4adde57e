"""The command line."""

import argparse
import contextlib
import math
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from benchmarks import reporting
from benchmarks.bench import MATHPROG, Bench
from benchmarks.cases import START_UP
from benchmarks.measuring import LONG_RUN, Failure, measure
from benchmarks.outcomes import Outcome
from benchmarks.suite import HUGE, STANDARD, Benchmark, given_model
from mathprog import MathProgError

NO_GLPSOL = (
    "glpsol is not on the PATH, and the benchmarks compare with it. Install it with "
    "`apt install glpk-utils`, `brew install glpk` or `conda install -c conda-forge glpk`."
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Time mathprog beside glpsol, check that they agree, and print a Markdown table.",
        epilog=f"Benchmarks: {', '.join(benchmark.name for benchmark in STANDARD)}. "
        "The exit code is 1 if a run fails, the answers differ or a target is missed.",
    )
    add = parser.add_argument
    add("model", nargs="?", metavar="MODEL", help="translate this model instead of the generated ones")
    add("data", nargs="*", metavar="DATA", help="its data files")
    add("--only", metavar="TEXT", help="run the benchmarks whose name contains TEXT")
    add("--scale", type=float, default=1, metavar="F", help="F times the size; targets are judged only at 1")
    add("--repeat", type=int, default=3, metavar="N", help="take the median of N runs (default: 3)")
    add("--keep", type=Path, metavar="DIR", help="leave each case and its outputs in a folder under DIR")
    add("--huge", action="store_true", help="add 'huge': 50 million non-zeros, which need 3 GB of disk")
    add("--generate-only", action="store_true", help="with --keep: write the cases and time nothing")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    offered = (*STANDARD, HUGE) if options.huge or options.only == HUGE.name else STANDARD
    chosen = [benchmark for benchmark in offered if (options.only or "") in benchmark.name]
    if not 0 < options.scale < math.inf or options.repeat < 1:
        parser.error("--scale and --repeat must be positive")
    if options.model and (options.only or options.huge or options.generate_only or options.scale != 1):
        parser.error(
            "--only, --scale, --huge and --generate-only are for the generated models, not for MODEL"
        )
    if options.generate_only and not options.keep:
        parser.error("--generate-only needs --keep DIR")
    if not chosen:
        parser.error(f"no benchmark's name contains '{options.only}'; --help lists them")
    for file in filter(None, (options.model, *options.data)):
        if not Path(file).is_file():
            parser.error(f"there is no file '{file}'")
    glpsol = shutil.which("glpsol")
    if not glpsol and not options.generate_only:
        print(NO_GLPSOL, file=sys.stderr)
        return 1

    try:
        with contextlib.ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="mathprog-benchmarks-")))
            root = (options.keep or scratch).resolve()
            root.mkdir(parents=True, exist_ok=True)
            bench = Bench(str(Path(glpsol or "glpsol").absolute()), root, options.scale, options.repeat)
            if options.generate_only:
                for case in dict.fromkeys(benchmark.case for benchmark in chosen):
                    print(bench.prepare(case))
                return 0
            # A first run compiles the bytecode and the parser's tables, which later runs find cached.
            START_UP.write(scratch / "warm-up", 1)
            measure((*MATHPROG, *START_UP.job.arguments), scratch / "warm-up")
            if options.model:
                return _tabulate(
                    bench, {options.model: partial(given_model, bench, options.model, options.data)}
                )
            return _tabulate(
                bench, {each.name: partial(_run, bench, each, bool(options.keep)) for each in chosen}
            )
    except (Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _run(bench: Bench, benchmark: Benchmark, keep: bool) -> list[Outcome]:
    folder = bench.prepare(benchmark.case)
    try:
        return benchmark.run(bench, folder)
    finally:
        if not keep:
            shutil.rmtree(folder)


def _tabulate(bench: Bench, runs: Mapping[str, Callable[[], list[Outcome]]]) -> int:
    judged, missed, failures = bench.scale == 1, False, []
    print(reporting.heading(), flush=True)
    for name, run in runs.items():
        try:
            for outcome in run():
                missed |= judged and False in outcome.verdicts()
                print(reporting.outcome_row(outcome, judged=judged), flush=True)
        except (Failure, MathProgError) as failure:
            failures.append(f"- {name} failed: {failure}")
            print(reporting.failure_row(name), flush=True)
    if failures:
        print("", *failures, sep="\n")
    print(
        f"\nMedian wall time and highest peak memory; --repeat {bench.repeat}, "
        f"but a run of over {LONG_RUN} s is not repeated."
    )
    if not judged:
        print(f"The scale is {bench.scale:g}, and targets are judged only at 1.")
    print(reporting.machine(bench.glpsol))
    return int(missed or bool(failures))
