import datetime
import decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from mathprog.diagnostics import MathProgError
from tests.tables.harness import Run


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.parquet"


@pytest.mark.parametrize("records", [[("é", 0.1 + 0.2), ("7", -1e300)], []])
def test_round_trip(path, records):
    Run().write("a b", records, "Parquet", path)
    assert pq.read_table(path).to_pylist() == [{"a": a, "b": b} for a, b in records]
    assert Run().read("a: b", "Parquet", path) == records


def test_a_mixed_column_becomes_text_with_a_warning(path):
    run = Run()
    run.write("a a", [("x", 1), (2020, 2)], "Parquet", path)
    assert pq.read_table(path).to_pydict() == {"a": ["x", "2020"], "a.2": [1, 2]}
    assert [each.message for each in run.warnings] == [
        "field a has both numbers and text; in Parquet its numbers become text"
    ]


def test_the_types_of_other_programs(path):
    columns = {
        "Plant": pa.array(["x", "y"]).dictionary_encode(),
        "day": [datetime.date(2024, 2, 29)] * 2,
        "time": pa.array([datetime.datetime(2024, 2, 29, 6)] * 2, pa.timestamp("ns")),
        "price": [decimal.Decimal("1.25")] * 2,
        "count": pa.array([1, 2], pa.uint8()),
        "unused": [[1], None],
    }
    pq.write_table(pa.table(columns), path, row_group_size=1)
    assert Run().read("plant day time: price count", "Parquet", path) == [
        (plant, "2024-02-29", "2024-02-29 06:00:00", 1.25, count) for plant, count in [("x", 1), ("y", 2)]
    ]


@pytest.mark.parametrize(
    "column", [[1, None], ["x", None], [True, None], pa.array(["x", None]).dictionary_encode()]
)
def test_a_null_is_no_value(path, column):
    pq.write_table(pa.table({"a": column}), path)
    with pytest.raises(MathProgError, match="in record 2 of table t, field a is empty"):
        Run().read("a", "Parquet", path)


def test_another_kind_of_file(path):
    path.write_text("a,b\n1,2\n")
    with pytest.raises(MathProgError, match="as a Parquet file"):
        Run().read("a", "Parquet", path)
