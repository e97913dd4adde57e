"""A damaged solution file ends in a solution that can be used, or in a MathProgError with a place."""

import os
import random
import re

import pytest

from mathprog.diagnostics import MathProgError
from mathprog.formats.reports import write_report
from mathprog.formats.solutions import read_solution
from mathprog.solver.kkt import check_kkt
from tests.formats.solutions import samples

ROUNDS = int(os.environ.get("MATHPROG_MUTATIONS", "100"))
ODD_WORDS = [
    *b"-1 0 -0 1.5 1e308 1e999 99999999999999999999 nan inf # ** c s e i j mip ipt None Rows v1 ~r_1".split(),
    *("²".encode(), "٣".encode(), b"\xff", b"\0", b"\n", b"\r", b"9" * 5000),
]


def mutated(content, generator):
    pieces = generator.choice(
        [re.split(rb"(\s+)", content), content.splitlines(keepends=True), [bytes([byte]) for byte in content]]
    ) or [b""]
    here, there = generator.randrange(len(pieces)), generator.randrange(len(pieces))
    match generator.randrange(5):
        case 0:
            del pieces[here:]
        case 1:
            del pieces[here]
        case 2:
            pieces[here], pieces[there] = pieces[there], pieces[here]
        case 3:
            pieces.insert(here, generator.choice([pieces[there], generator.randbytes(1)]))
        case _:
            pieces[here] = generator.choice(ODD_WORDS)
    return b"".join(pieces)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sample", ["NEW", "OLD", "CBC", "HIGHS", "HIGHS_TABLE"])
def test_mutated_files(tmp_path, sample):
    generator, path, outcomes = random.Random(sample), tmp_path / "damaged.sol", set()
    for _ in range(ROUNDS):
        content = getattr(samples, sample).encode()
        for _ in range(generator.randint(1, 3)):
            content = mutated(content, generator)
        path.write_bytes(content)
        try:
            solution = read_solution(samples.WORKSHOP, path, warn=str)
        except MathProgError as refusal:
            assert refusal.file == str(path) and refusal.line >= 1, content
            outcomes.add("refused")
        else:
            write_report(
                samples.WORKSHOP, solution, check_kkt(samples.WORKSHOP, solution), tmp_path / "report"
            )
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
