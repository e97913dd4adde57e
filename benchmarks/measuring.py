"""Wall time and peak memory of whole processes."""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import attrs

STOPWATCH = Path(__file__).with_name("stopwatch.py")
LONG_RUN = 10
"""Seconds from which one run is steady enough, and is not repeated."""


class Failure(Exception):
    """A program failed or gave a wrong answer, so its time does not count."""


@attrs.frozen
class Usage:
    seconds: float
    megabytes: float | None = None
    """None where the system does not tell."""


def measure(command: Sequence[str], folder: Path) -> Usage:
    # An installed package has its bytecode, so compiling is no part of a fair start-up.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile() as terminal:
        watch = subprocess.run(
            [sys.executable, "-I", "-S", STOPWATCH, *command],
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=terminal,
        )
        code, seconds, peak = (watch.returncode, 0, None) if watch.returncode else json.loads(watch.stdout)
        if code:
            terminal.seek(max(0, terminal.seek(0, os.SEEK_END) - 400))
            last_words = " ".join(terminal.read().decode(errors="replace").split())
            raise Failure(f"{shlex.join(command)} ended with code {code}: {last_words}")
    return Usage(seconds, None if peak is None else peak / 1e6)


def typical(runs: Sequence[Usage]) -> Usage:
    """The median time and the highest peak."""
    peaks = [run.megabytes for run in runs if run.megabytes is not None]
    return Usage(statistics.median(run.seconds for run in runs), max(peaks, default=None))


def measure_in_turns(commands: Sequence[Sequence[str]], folder: Path, repeat: int) -> list[Usage]:
    """Taking turns spreads any change in the machine's load over all the commands."""
    runs: list[list[Usage]] = [[] for _ in commands]
    for _ in range(repeat):
        for command, earlier in zip(commands, runs, strict=True):
            if not earlier or earlier[-1].seconds < LONG_RUN:
                earlier.append(measure(command, folder))
    return [typical(each) for each in runs]
