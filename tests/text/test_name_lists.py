import numpy as np
import pytest

import mathprog
from mathprog.text import name_lists
from mathprog.text.name_lists import ByName, NameList, Vocabulary


def test_names_are_numbered_as_they_come_whatever_their_width():
    vocabulary, expected = Vocabulary(), {}
    random = np.random.default_rng(1)
    for longest in (0, 3, 30, 1, 90):
        names = [f"n{'_' * random.integers(longest + 1)}{random.integers(2000)}" for _ in range(1500)]
        numbers = [expected.setdefault(name, len(expected)) for name in names]
        assert vocabulary.add(NameList.of(names).array).tolist() == numbers
    assert list(vocabulary.names) == list(expected)
    assert vocabulary.find(NameList.of(["m", names[0], "é" * 99])).tolist() == [-1, numbers[0], -1]
    assert list(map(vocabulary.find_one, expected)) == list(range(len(expected)))


def test_a_mapping_has_only_the_names_that_were_given_numbers():
    vocabulary = Vocabulary()
    vocabulary.add(NameList.of(["a", "b", "c"]).array)
    numbers = ByName(vocabulary, np.array([7, -1, 0]))
    assert dict(numbers) == {"a": 7, "c": 0}
    assert not any(name in numbers for name in ("b", "d", "a\0", "", 1.0))


def test_names_with_one_hash_are_never_taken_for_one(monkeypatch):
    monkeypatch.setattr(name_lists, "_hashes_of", lambda names: np.strings.str_len(names).astype(np.uint64))
    with pytest.raises(name_lists.Collision):
        Vocabulary().add(NameList.of(["ab", "c", "ba"]).array)
    text = "".join(f"var x{k}; s.t. c{k}: x{k} >= {k};" for k in range(1500)) + "end;"
    assert mathprog.parse(text).generate().problem.column_names[-1] == "x1499"
