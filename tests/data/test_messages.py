"""Whole messages. In messages.txt each case is data for the sample model, after bars, and what we say."""

import re
from pathlib import Path

import pytest

from mathprog.diagnostics import MathProgError
from tests.data.sample import read

CASES = (Path(__file__).parent / "messages.txt").read_text(encoding="utf-8").split("\n\n")


def diagnostics(*texts):
    found = []
    try:
        read(*texts, warn=found.append)
    except MathProgError as failure:
        found += failure.diagnostics
    return found


def said(diagnostic):
    place = f"{diagnostic.line}:{diagnostic.column} " if diagnostic.line else ""
    lines = [f"{place}{diagnostic.severity}: {diagnostic.message}"]
    lines += [line for note in diagnostic.notes for line in said(note)]
    return [*lines, f"hint: {diagnostic.hint}"] if diagnostic.hint else lines


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_message(case):
    text = "\n".join(line[2:] for line in case.splitlines() if line.startswith("|"))
    text = re.sub(r"<U\+(\w+)>", lambda code: chr(int(code[1], 16)), text)
    expected = [line for line in case.splitlines() if not line.startswith("|")]
    assert [line for each in diagnostics(text) for line in said(each)] == expected


def test_independent_errors_of_all_files_come_in_order():
    first = "param n := 1;\nset A := a a;\nparam p = 1;\nparam : q s := a x y;\nparam nn := 1;"
    found = diagnostics(first, "set B := (a b);\nparam n := 2;")
    assert [(each.file, each.line) for each in found] == [
        *[("a.dat", line) for line in (2, 3, 4, 5)],
        *[("b.dat", line) for line in (1, 2)],
    ]
    assert found[-1].notes[0].file == "a.dat"


def test_at_most_twenty_errors_and_the_first_ones():
    text = "".join(f"param z{line} := 1;\n" if line % 2 else f"set I[{line}] = a;\n" for line in range(1, 99))
    assert [each.line for each in diagnostics(text)] == list(range(1, 21))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ("x 1", "row x of the table for t has 1 value, but the heading has 2 columns"),
        ("x 1 two", "t['é20000',x,2] must be a number, not two"),
        ("a 1 2", "t['é20000',a,1] is given twice"),
        ("x 1 2 ]", "expected an item or ';', but found ']'"),
    ],
)
def test_a_slip_far_into_a_large_file_is_found(slip, message):
    slices = [f"[é{index},*,*] : 1 2 :=\na 1 2\n" for index in range(21_000)]
    slices[20_000] += slip + "\n"
    [found] = diagnostics(f"param t :=\n{''.join(slices)};")
    assert (found.message, found.line, found.source_line) == (message, 40_004, slip)
