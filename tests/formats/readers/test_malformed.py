"""Bad files: whole messages for known faults, and nothing but our own error for random ones."""

import random
import re
from pathlib import Path

import pytest

from mathprog.diagnostics import MathProgError
from mathprog.formats.readers import read_problem
from tests.formats.readers.mutations import mutate
from tests.formats.readers.reference import SAMPLES, plain

# Each case is "=== file name", the file, "---", and the message.
_TABLE = (Path(__file__).parent / "malformed.txt").read_text(encoding="utf-8")
CASES = re.findall(r"^=== (\S+)\n(.*?)^---\n(.*?)\n(?====|\Z)", _TABLE, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(("name", "content", "message"), CASES, ids=[case[0] for case in CASES])
def test_whole_message(name, content, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(name).write_bytes(content.encode())
    with pytest.raises(MathProgError) as caught:
        read_problem(name)
    assert str(caught.value) == message


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["bakery.mps", "ferry.mps", "garden.lp", "mill.glp"])
def test_mutations_end_in_a_sound_problem_or_an_error(name, tmp_path):
    original, path = (SAMPLES / name).read_bytes(), tmp_path / name
    refused = 0
    for seed in range(120):
        path.write_bytes(mutate(original, random.Random(seed)))
        try:
            plain(read_problem(path, dialect="glpk" if seed % 2 else "standard", warn=str))
        except MathProgError as failure:
            assert name in str(failure)
            refused += 1
    assert 12 < refused < 115
