"""The public names and signatures as text. To accept a change: python -m tests.api.public"""

import functools
import inspect
from pathlib import Path

import mathprog

SNAPSHOT = Path(__file__).with_suffix(".txt")
_PROTOCOLS = {"__getitem__", "__iter__", "__len__", "__contains__", "__float__"}


def members(kind):
    """Those that mathprog defines."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("mathprog"):
            found |= vars(base) | dict.fromkeys(inspect.get_annotations(base))
    found |= getattr(kind, "__members__", {})
    return {name: found[name] for name in sorted(found) if name in _PROTOCOLS or not name.startswith("_")}


def _line(name, value):
    if isinstance(value, staticmethod | classmethod):
        value = value.__func__
    if isinstance(value, functools.cached_property) or not inspect.isfunction(value):
        return name
    # Python versions spell annotations differently.
    parameters = inspect.signature(value).parameters.values()
    return name + str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def described():
    lines = []
    for name in sorted(mathprog.__all__):
        value = getattr(mathprog, name)
        lines.append(_line(name, value))
        if isinstance(value, type):
            lines += [_line(f"{name}.{label}", member) for label, member in members(value).items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    SNAPSHOT.write_text(described())
