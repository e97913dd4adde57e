import functools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mathprog.diagnostics.spelling import describe_character, look_alike, nearest


@pytest.mark.parametrize(
    ("name", "candidates", "expected"),
    [
        ("oslo", ["osl", "OSLO"], "OSLO"),
        ("Oslo ", ["Oslo"], "Oslo"),
        ("cots", ["cost"], "cost"),
        ("Zurich", ["Munich", "Zürich"], "Zürich"),
        ("capacity", ["capacities", "capacty"], "capacty"),
        ("x", ["y", "xy"], None),
        ("cost", ["cost", "demand"], None),
        ("", ["a"], None),
        ("cost", [], None),
    ],
)
def test_nearest(name, candidates, expected):
    assert nearest(name, iter(candidates)) == expected


def test_a_closer_name_in_a_later_batch_wins():
    assert nearest("node_99999", (f"node{number}" for number in range(100_000))) == "node99999"


@functools.cache
def slips(first, second):
    if not first or not second:
        return len(first + second)
    options = [
        slips(first[1:], second),
        slips(first, second[1:]),
        slips(first[1:], second[1:]) - (first[0] == second[0]),
    ]
    if len(first) > 1 and first[:2] == second[:2][::-1]:
        options.append(slips(first[2:], second[2:]))
    return 1 + min(options)


@given(st.text("abc", max_size=9), st.lists(st.text("abc", max_size=11), max_size=12))
def test_nearest_agrees_with_the_definition(name, candidates):
    limit = (len(name) + 1) // 3
    close = [each for each in candidates if 0 < slips(name, each) <= min(limit, len(each) - 1)]
    assert nearest(name, candidates) == min(close, key=lambda each: slips(name, each), default=None)


@pytest.mark.parametrize(
    ("character", "description", "plain"),
    [
        ("\u201c", "'\u201c' (U+201C left double quotation mark)", '"'),
        ("\u2264", "'\u2264' (U+2264 less-than or equal to)", "<="),
        ("\uff1b", "'\uff1b' (U+FF1B fullwidth semicolon)", ";"),
        ("\u0441", "'\u0441' (U+0441 cyrillic small letter es)", "c"),
        ("\u200b", "U+200B zero width space", ""),
        ("\udce9", "byte 0xE9", None),
        ("\x07", "control character U+0007", None),
        ("@", "'@'", None),
    ],
)
def test_characters(character, description, plain):
    assert (describe_character(character), look_alike(character)) == (description, plain)
