"""Whole messages for what goes wrong while a model runs; the cases are in messages.txt."""

from pathlib import Path

import pytest

from tests.analysis.checking import summary
from tests.evaluate.harness import outcome

CASES = Path(__file__).with_name("messages.txt").read_text(encoding="utf-8").rstrip().split("\n\n")[1:]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.partition("\n=> ")[2][:60])
def test_message(case):
    model, message = case.split("\n=> ")
    # Providers go round a circle before it is noticed, so its message may start at another member.
    # Only arrays count the other faulty records.
    is_alike = "depends on itself" not in message and "more records" not in message
    for way in ["arrays", "chunked"] + ["provided"] * is_alike:
        assert summary(outcome(model + "\nend;", way).error) == message


def test_one_warning_that_an_objective_lacks_its_constant():
    warnings = []
    found = outcome(
        "var x; minimize z: x + 5; solve; printf{1..2} '%g', z; display z; end;", warn=warnings.append
    )
    assert found.output == "00Display statement at line 1\nz.val = 0\n"
    assert list(map(summary, warnings)) == [
        "1:17 inside the model, the value of z leaves out its constant term, as in glpsol"
        " [add the constant where you print it; the summary and the reports include it]"
    ]


def test_a_circle_that_providers_go_round_is_reported_whole():
    text = "param a{i in 1..9000} := if a[i mod 9000 + 1] > 0 then Uniform01(); display a[1]; end;"
    assert "-> (8,994 more) ->" in outcome(text).error.message
