import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mathprog.text.lines import join_fields, line_starts
from mathprog.text.texts import Only, Pool, Shelf, Texts, chain, interleave, join, lengths_of, pack_lines

words = st.binary(max_size=40)


def strings(texts):
    return [bytes(texts[k : k + 1].packed()) for k in range(len(texts))]


def test_fields_are_joined_without_their_padding():
    fields = [
        np.array([b"a", b"", b"c\0c"]),
        b" = ",
        b"",
        np.array([b"100", b"?", b"2", b"?", b""])[::2],
        b"\n",
    ]
    assert join_fields(fields, 3) == b"a = 100\n = 2\nc\0c = \n"
    assert join_fields(fields, 0) == join_fields([], 5) == join_fields([b""], 5) == b""


def test_many_blocks():
    numbers = np.arange(40_000)
    assert join_fields([numbers.astype("S"), b","], len(numbers)) == b"".join(b"%d," % k for k in numbers)


def test_one_long_entry_takes_little_more_memory():
    field = np.array([b"x" * 100_000, *[b"y"] * 299])
    tracemalloc.start()
    text = join_fields([field, b"\n"], len(field))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert text == b"x" * 100_000 + b"\n" + b"y\n" * 299
    assert peak < field.nbytes / 5


@given(st.lists(st.tuples(words, st.none() | words, words), max_size=12), words)
def test_joining_equals_concatenation(records, constant):
    first, optional, last = ([record[k] for record in records] for k in range(3))
    present = np.flatnonzero([word is not None for word in optional])
    sparse = Only(present, Texts.of([optional[k] for k in present]))
    pool = Pool(len(last), 2 * sum(map(len, last)))
    assert [bytes(pool.extend(Texts.of(part))) for part in (last[:3], last[3:])] == [
        b"".join(last[:3]),
        b"".join(last[3:]),
    ]
    pooled = pool[np.arange(len(last))]
    joined = join([sparse, Texts.of(first), constant, sparse, pooled], len(records))
    expected = [(b or b"") + a + constant + (b or b"") + c for a, b, c in records]
    assert strings(joined) == expected
    assert bytes(joined.packed()) == b"".join(expected)
    assert joined.padded().tolist() == [text.rstrip(b"\0") for text in expected]


@pytest.mark.parametrize("last", [b".", b"." * 2000])
def test_strings_of_a_pool_as_the_first_field(last):
    pool = Pool(3, 30)
    pool.extend(Texts.of([b"one", b"", b"a longer one"]))
    joined = join([pool[np.array([2, 1, 0, 2])], Only(np.array([1, 3]), b"+"), last], 4)
    assert strings(joined) == [text + last for text in (b"a longer one", b"+", b"one", b"a longer one+")]


def test_runs_of_records_with_their_own_fields():
    words = Texts.of([b"a", b"a much longer one"])
    runs = [([words, b":"], 2), ([b"none"], 0), ([b"<", Only(np.array([1, 2]), words), b">"], 3)]
    assert strings(chain(runs)) == [b"a:", b"a much longer one:", b"<>", b"<a>", b"<a much longer one>"]


def test_records_of_several_kinds_with_line_breaks():
    kinds = [(np.array([0, 2]), [Texts.of([b"a", b"long one"]), b":"]), (np.array([1, 3]), [b"-"])]
    assert bytes(interleave(kinds, 4).packed()) == b"a:-long one:-"
    for order in (kinds, kinds[::-1]):
        lines = pack_lines(order, lengths_of(order, 4), np.array([True, False, True, False]))
        assert bytes(lines) == b"\na:-\nlong one:-"


@given(
    st.lists(st.tuples(st.integers(1, 9) | st.integers(1, 90), st.integers(0, 30)), min_size=1),
    st.integers(1, 9),
)
def test_lines_are_filled_greedily(items, copies):
    lengths, draws = np.tile(np.array(items).T, copies)
    expected, taken = [], None
    for length, forced in zip(lengths, draws == 30, strict=True):
        expected.append(taken is None or bool(forced or taken + length > 72))
        taken = length if expected[-1] else taken + length
    assert line_starts(lengths, draws == 30, 72).tolist() == expected


@pytest.mark.parametrize("forced_share", [0, 0.001, 0.05, 0.5])
@pytest.mark.parametrize("longest", [3, 30, 300])
def test_thousands_of_lines_are_filled_greedily(forced_share, longest):
    random = np.random.default_rng(1)
    lengths, forced = random.integers(1, longest, 20_000), random.random(20_000) < forced_share
    forced[5_000:9_000] = False
    expected, taken = [], 72
    for length, is_forced in zip(lengths.tolist(), forced.tolist(), strict=True):
        expected.append(is_forced or taken + length > 72)
        taken = length if expected[-1] else taken + length
    assert line_starts(lengths, forced, 72).tolist() == expected


@given(st.lists(st.binary(max_size=Shelf.WIDEST), min_size=2, max_size=12))
def test_a_shelf_is_filled_and_read_in_any_order(names):
    shelf = Shelf(len(names), max(map(len, names)))
    for part in (slice(1, None), slice(0, 1)):
        shelf.put(part, join([Texts.of(names[part])], len(names[part])))
    assert strings(shelf[np.arange(len(names))[::-1]]) == names[::-1]
