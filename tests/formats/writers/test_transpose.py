"""The matrix by columns, beside a dense transposition."""

import numpy as np
import pytest

from mathprog.formats.writers import transpose
from tests.formats.writers.problems import matrix_of


@pytest.mark.parametrize("with_costs", [False, True])
@pytest.mark.parametrize(("keys", "entries"), [(8, 5), (16, 1000), (1 << 16, 1), (1 << 16, 1 << 17)])
@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (1, 1), (255, 7), (256, 7), (9, 300)])
def test_bands_make_up_the_matrix(shape, keys, entries, with_costs, monkeypatch):
    monkeypatch.setattr(transpose, "_KEYS", keys)
    monkeypatch.setattr(transpose, "_BAND_ENTRIES", entries)
    random = np.random.default_rng(1)
    rows, columns = shape
    whole = random.normal(size=(rows + 1, columns)) * (
        random.random((rows + 1, columns)) < random.random(columns)
    )
    whole[rows] *= with_costs

    found = []
    for band in transpose.bands(matrix_of(whole[:rows]), columns, whole[rows] if with_costs else None):
        assert band.first_column == len(found)
        pairs = list(zip(band.rows.tolist(), band.values.tolist(), strict=True))
        found += [pairs[start:stop] for start, stop in zip(band.starts[:-1], band.starts[1:], strict=True)]
    assert found == [
        [(row, column[row]) for row in (rows, *range(rows)) if column[row]] for column in whole.T
    ]
