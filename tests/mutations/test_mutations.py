"""Damaged files end in success or a MathProgError. For more of them, run `python -m tests.mutations`."""

from collections import Counter

import pytest

from tests.mutations.trials import KINDS, Bench, kind_of

COUNT = 1000


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("mutations"))


@pytest.mark.parametrize("kind", KINDS)
def test_damaged_files(bench, kind, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    outcomes = Counter()
    for number in range(COUNT):
        if kind_of(number) == kind:
            try:
                outcomes[bench.run(bench.trial(0, number))] += 1
            except Exception as fault:
                fault.add_note(f"repeat it with: python -m tests.mutations --seed 0 --only {number}")
                raise
    assert min(outcomes["accepted"], outcomes["refused"]) >= outcomes.total() / 20
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())
