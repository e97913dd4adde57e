"""A wrong answer cannot score, and a missed target is called missed."""

import sys

import pytest

from benchmarks import outcomes
from benchmarks.comparing import require_same
from benchmarks.measuring import Failure, Usage, measure, typical
from benchmarks.outcomes import Outcome
from benchmarks.reporting import heading, outcome_row
from benchmarks.suite import require_whole


def compare(folder, name, expected, actual):
    for program, text in ("glpsol", expected), ("mathprog", actual):
        (folder / program).mkdir()
        (folder / program / name).write_text(text)
    require_same(folder / "glpsol" / name, folder / "mathprog" / name)


@pytest.mark.parametrize(
    ("name", "expected", "actual"),
    [
        ("p.mps", " x cost 1234.5678901\n", " x cost 1234.5678902\n"),
        ("display.txt", "p[1] = 3\np[2] = 4\n", "p[2] = 4\np[1] = 3\n"),
        ("found.sol", "s bas 1 2 f f 7\nj 1 b 7 0\n", "s bas 1 2 f f 7\nj 1 l 0 0\n"),
    ],
)
def test_right_answers_may_differ_a_little(tmp_path, name, expected, actual):
    compare(tmp_path, name, expected, actual)


@pytest.mark.parametrize(
    ("name", "expected", "actual"),
    [
        ("p.mps", " x cost 1234.5678\n", " x cost 1234.5679\n"),
        ("p.mps", " x cost 2\n", " x cost -2\n"),
        ("p.mps", " x1 cost 2\n", " x01 cost 2\n"),
        ("p.mps", "a\nb\n", "a\n"),
        ("p.mps", "a\n", "a\n\n"),
        ("display.txt", "one\ntwo\n", "two\none\n"),
        ("display.txt", "p[1] = 3\np[2] = 4\n", "p[2] = 3\np[1] = 4\n"),
        ("found.sol", "s bas 1 2 f f 7\n", "s bas 1 2 f f 8\n"),
    ],
)
def test_wrong_answers_are_found(tmp_path, name, expected, actual):
    with pytest.raises(Failure, match="differs at line"):
        compare(tmp_path, name, expected, actual)


@pytest.mark.parametrize("text", ["* Non-zeros:  12\nROWS\n", "* Non-zeros:  120\nENDATA\n", ""])
def test_a_large_file_must_be_whole(tmp_path, text):
    (tmp_path / "p.mps").write_text(text)
    with pytest.raises(Failure, match="12 non-zeros"):
        require_whole(tmp_path / "p.mps", 12)


@pytest.mark.parametrize(
    ("target", "met", "missed"),
    [
        (outcomes.faster(8), Usage(1), Usage(1.1)),
        (outcomes.time_within(1.5), Usage(12), Usage(12.1)),
        (outcomes.overhead_within(0.02), Usage(8.019), Usage(8.021)),
        (outcomes.memory_within(11), Usage(1, 1100), Usage(1, 1101)),
        (outcomes.peak_within(6000), Usage(1, 6000), Usage(1, 6001)),
    ],
)
def test_targets(target, met, missed):
    assert [target.holds(usage, Usage(8, 100)) for usage in (met, missed)] == [True, False]


@pytest.mark.parametrize(
    ("ours", "theirs", "verdicts"), [(400, 500, []), (199, 600, [True]), (201, 600, [False])]
)
def test_memory_counts_where_glpsol_needs_much(ours, theirs, verdicts):
    outcome = Outcome("case", Usage(1, ours), "glpsol", Usage(1, theirs))
    assert outcomes.lean_if_large(outcome).verdicts() == verdicts


def test_row_without_memory_figures():
    outcome = Outcome("a", Usage(2), "glpsol", Usage(10), (outcomes.faster(8), outcomes.memory_within(2)))
    row = outcome_row(outcome, judged=True)
    assert row == (
        "| a | glpsol | 2.00 s | 10.00 s | 5.0x as fast | - | - | - "
        "| at least 8x as fast; at most 2x the memory | **no**; not measured |"
    )
    assert {line.count("|") for line in heading().splitlines()} == {row.count("|")}


def test_typical_usage():
    assert typical([Usage(9, 10), Usage(1, 30), Usage(2, 20)]) == Usage(2, 30)


def test_peak_memory_is_the_commands_own(tmp_path):
    small, large = (
        measure([sys.executable, "-S", "-c", f"b'x' * {size}"], tmp_path).megabytes
        for size in (1, 60_000_000)
    )
    if sys.platform == "win32":
        assert small is large is None
    else:
        assert small < 40 < 60 < large < 100


def test_failing_command_is_quoted(tmp_path):
    with pytest.raises(Failure, match="ended with code 1: out of luck"):
        measure([sys.executable, "-S", "-c", "raise SystemExit('out of luck')"], tmp_path)
