"""Setting HiGHS's own options, and saying what is wrong with one."""

import re
from collections.abc import Mapping
from typing import Any

from highspy import HighsStatus
from highspy._core import _Highs

from mathprog.diagnostics import Diagnostic, MathProgError, error
from mathprog.solver.settings import OptionValue

_TRUTH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a word"}


def configured(options: Mapping[str, OptionValue]) -> Any:
    """A new, silent instance of HiGHS."""
    # Not the public subclass, whose own callbacks form a cycle that holds on to the model's memory.
    highs = _Highs()
    for name, value in (("output_flag", False), ("log_to_console", False), *options.items()):
        _set_option(highs, name, value)
    return highs


def _set_option(highs: Any, name: str, value: OptionValue) -> None:
    if not (isinstance(name, str) and name.isascii()):
        raise MathProgError(_unknown(str(name)))
    status, present = highs.getOptionValue(name)
    if status != HighsStatus.kOk:
        raise MathProgError(_unknown(name))
    converted = _convert(value, type(present))
    if converted is None or highs.setOptionValue(name, converted) != HighsStatus.kOk:
        about = _descriptions().get(name, "")
        hint = f"it takes {_KINDS[type(present)]}" + (f". {about}" if about else "")
        raise MathProgError(error(f"the solver option {name} cannot be {value!r}", hint=hint))


def _convert(value: OptionValue, kind: type) -> OptionValue | None:
    """HiGHS would read text itself, but takes 'abc' for the number 0."""
    text = str(value).strip()
    if kind is bool:
        return _TRUTH.get(text.lower())
    if kind is str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return text if text.isprintable() else None
    try:
        number = float(text)
    except ValueError:
        return None
    if kind is int:
        return int(number) if number.is_integer() and abs(number) < 2**31 else None
    return number if number == number else None


def _unknown(name: str) -> Diagnostic:
    import difflib

    nearest = difflib.get_close_matches(name, _descriptions(), n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else "the HiGHS manual lists its options"
    return error(f"HiGHS has no option {name!r}", hint=hint)


def _descriptions() -> dict[str, str]:
    """HiGHS tells of its options only by writing them to a file."""
    import os
    import tempfile

    try:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "options.txt")
            configured({}).writeOptions(path)
            with open(path, encoding="utf-8", errors="replace") as file:
                text = file.read()
    except OSError:
        return {}
    entries = re.findall(r"^# (.*)\n# \[(?:.*range: \[(.*?)\])?.*\n(\w+) =", text, re.MULTILINE)
    return {
        name: about.rstrip(", ") + (f" (from {limits.replace(', ', ' to ')})" if limits else "")
        for about, limits, name in entries
    }
