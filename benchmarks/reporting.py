"""The results as Markdown."""

import contextlib
import os
import platform
import re
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import mathprog
from benchmarks.measuring import Usage
from benchmarks.outcomes import Outcome, memory_ratio

_COLUMNS = (
    *("Benchmark", "Baseline"),
    *("Time", "Baseline's time", "Time ratio"),
    *("Memory", "Baseline's memory", "Memory ratio"),
    *("Target", "Met"),
)
_VERDICTS = {True: "yes", False: "**no**", None: "not measured"}


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def heading() -> str:
    return _row(_COLUMNS) + "\n" + _row(["---"] * 2 + ["--:"] * 6 + ["---"] * 2)


def outcome_row(outcome: Outcome, *, judged: bool) -> str:
    ours, base = outcome.usage, outcome.baseline
    time, memory = ours.seconds / base.seconds, memory_ratio(ours, base)
    verdicts = "; ".join(_VERDICTS[verdict] for verdict in outcome.verdicts())
    return _row(
        (
            outcome.name,
            outcome.baseline_name,
            _time(ours),
            _time(base),
            f"{1 / time:.1f}x as fast" if time < 1 else f"{time:.2f}x the time",
            _memory(ours),
            _memory(base),
            "-" if memory is None else f"{memory:.2f}",
            "; ".join(target.wording for target in outcome.targets) or "-",
            verdicts if judged and verdicts else "-",
        )
    )


def failure_row(name: str) -> str:
    return _row((name, *"-" * (len(_COLUMNS) - 2), "**failed**"))


def _time(usage: Usage) -> str:
    return f"{usage.seconds:.2f} s" if usage.seconds >= 0.1 else f"{1000 * usage.seconds:.1f} ms"


def _memory(usage: Usage) -> str:
    return "-" if usage.megabytes is None else f"{usage.megabytes:,.0f} MB"


def machine(glpsol: str) -> str:
    hardware = [_processor(), f"{os.cpu_count()} logical cores"]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        hardware.append(
            f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GiB of memory"
        )
    banner = subprocess.run([glpsol, "--version"], capture_output=True, text=True, errors="replace").stdout
    release = re.search(r"\d+\.\d+", banner)
    return (
        f"Hardware: {', '.join(hardware)}, {platform.system()} on {platform.machine()}.\n"
        f"Software: mathprog {mathprog.__version__}, glpsol {release[0] if release else '(unknown)'}, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, highspy {version('highspy')}."
    )


def _processor() -> str:
    with contextlib.suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return found[1]
    return platform.processor() or "unknown processor"
