import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mathprog.diagnostics import MathProgError
from tests.tables.harness import Run, glpk_writes

NUMBERS = st.floats(-9999, 9999, allow_subnormal=False)
LAYOUT = [(b"a", b"C", 4), (b"b", b"N", 5)]


def dbf(records, layout=LAYOUT, gap=b"", end=b"\x1a", count=None):
    sizes = (33 + 32 * len(layout) + len(gap), 1 + sum(length for _, _, length in layout))
    header = struct.pack("<B3xIHH20x", 3, len(records) if count is None else count, *sizes)
    descriptors = b"".join(struct.pack("<11sc4xB15x", *field) for field in layout)
    return header + descriptors + b"\r" + gap + b"".join(records) + end


def read(folder, content, fields="RECNO a: b", run=None):
    (folder / "t.dbf").write_bytes(content)
    return (run or Run()).read(fields, "xBASE", folder / "t.dbf")


@settings(max_examples=40)
@given(st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS | st.text("a1 é", max_size=5)), max_size=4))
def test_the_bytes_are_those_of_glpk(tmp_path_factory, records):
    folder, fields, layout = tmp_path_factory.mktemp("written"), "a A_rather_long_name a", "N(5)N(12,4)C(24)"
    Run().write(fields, records, "xBASE", folder / "t.dbf", layout)
    assert (folder / "t.dbf").read_bytes() == glpk_writes(folder, fields, records, "xBASE", layout)


def test_what_glpk_writes_is_read_even_under_its_long_name(tmp_path):
    content = glpk_writes(tmp_path, "a A_rather_long_name", [(" é", 1 / 3), (7, -2)], "xBASE", "C(6)N(8,2)")
    assert read(tmp_path, content, "a: A_rather_long_name") == [(" é", 0.33), ("7", -2)]


@pytest.mark.parametrize(
    "content",
    [
        dbf([b" x       1", b" y\0z   2 0"]),
        dbf([b" x       1", b" y      20"], count=1),
        dbf([b" x       1", b" y      20"], count=9),
        dbf([b" x       1", b" y      20"], end=b""),
        dbf([b" x       1", b" y      20"], gap=bytes(263)),
        dbf([b" x       1", b"*z       9", b" y      20"]),
        dbf([b" x       1", b" y      20"], [(b"A", b"C", 4), (b"B", b"F", 5)]),
    ],
)
def test_files_of_other_programs(tmp_path, content):
    assert read(tmp_path, content) == [(1, "x", 1), (2, "y", 20)]


def test_dates_truth_values_and_integers(tmp_path):
    layout = [(b"d", b"D", 8), (b"l", b"L", 1), (b"i", b"I", 4), (b"memo", b"M", 2)]
    content = dbf([b" 20240229T\xfe\xff\xff\xff  "], layout)
    assert read(tmp_path, content, "d: l i") == [("2024-02-29", 1, -2)]


def test_a_code_page_is_guessed_and_reported(tmp_path):
    run = Run()
    assert read(tmp_path, dbf([b" K\xf6ln    1"]), "a", run) == [("Köln",)]
    assert [each.message for each in run.warnings] == [
        "the text in table t is not in UTF-8; it was read as cp1252"
    ]
    assert run.dataset("a", "xBASE", tmp_path / "t.dbf").encodings == {"cp1252"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a,b\n" * 30, "it is not an xBASE file"),
        (dbf([b" x       1", b" y       2"])[:-4], "it is cut short"),
        (dbf([b" x       1", b"?y       2"]), "record 2 is damaged"),
        (dbf([b" x        "]), "in record 1 of table t, field b is empty"),
        (dbf([b" x   *****"]), r"in record 1, the numeric field b has '\*{5}'"),
    ],
)
def test_a_faulty_file(tmp_path, content, message):
    with pytest.raises(MathProgError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("value", "layout", "message"),
    [
        (100, "N(2)", "100 does not fit in field a, of length 2"),
        ("éé", "C(3)", "'éé' does not fit in field a, of length 3"),
        ("x", "N(5)", "field a is numeric, but is given x"),
        (1, "", "the format of field a is missing"),
        (1, "C(5,2)", "the format of field a cannot be 'C(5,2)'"),
        (1, "N(0)", "the length of field a must be from 1 to 254, not 0"),
        (1, "N(2,5)", "field a has more decimals than its length: N(2,5)"),
    ],
)
def test_what_cannot_be_written_leaves_the_old_file(tmp_path, value, layout, message):
    (tmp_path / "t.dbf").write_text("old")
    with pytest.raises(MathProgError) as caught:
        Run().write("a", [(value,)], "xBASE", tmp_path / "t.dbf", layout)
    assert (caught.value.message, (tmp_path / "t.dbf").read_text()) == (message, "old")


@settings(max_examples=120)
@given(st.integers(0, 120), st.integers(0, 2) | st.just(200), st.binary(max_size=2))
def test_a_damaged_file_is_read_or_refused_in_our_own_words(tmp_path_factory, place, length, new):
    content = dbf([b" x       1", b" y      20"])
    try:
        records = read(tmp_path_factory.getbasetemp(), content[:place] + new + content[place + length :])
        assert len(records) <= 2
    except MathProgError as failure:
        assert "driver failed" not in failure.message
