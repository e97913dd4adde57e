"""Whole messages for the mistakes that people make; the cases are in messages.txt."""

from pathlib import Path

import pytest

from tests.analysis.checking import DECLARATIONS, check, errors, summary

CASES = Path(__file__).with_name("messages.txt").read_text(encoding="utf-8").rstrip().split("\n\n")[1:]


@pytest.mark.parametrize("case", CASES, ids=lambda case: ascii(case.partition("\n=> ")[0]))
def test_message(case):
    model, *messages = case.split("\n=> ")
    text = model.removeprefix("alone: ") if model.startswith("alone: ") else DECLARATIONS + model
    assert [summary(each) for each in errors(text)] == messages


def test_the_first_twenty_errors_are_reported_in_order():
    text = "".join(f"display a{line};\n" if line % 3 else "display +;\n" for line in range(70))
    assert [each.line for each in errors(text)] == list(range(1, 21))


def test_a_data_file_named_in_the_model_is_not_read():
    assert [summary(each) for each in check("set A;\ndata diet.dat;").warnings] == [
        "2:1 MathProg's `data` takes no file name, as AMPL's does"
        " [name the data file on the command line: `mathprog model.mod data.dat`]"
    ]
