"""Statements of a data file."""

from collections.abc import Iterable
from pathlib import Path

DATA = "data.dat"


def scaled(full: int, factor: float, least: int = 2) -> int:
    return max(least, round(full * factor))


def names(stem: str, count: int) -> list[str]:
    return [f"{stem}{number}" for number in range(1, count + 1)]


def words(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def members(name: str, items: Iterable[object]) -> str:
    return f"set {name} := {words(items)};\n"


def scalar(name: str, value: object) -> str:
    return f"param {name} := {value};\n"


def records(heading: str, rows: Iterable[Iterable[object]]) -> str:
    """A statement with one record on each line."""
    return f"{heading} :=\n" + "".join(f"{words(row)}\n" for row in rows) + ";\n"


def write_data(folder: Path, *statements: str) -> None:
    with open(folder / DATA, "w", encoding="ascii", newline="\n") as file:
        file.writelines(("data;\n", *statements, "end;\n"))
