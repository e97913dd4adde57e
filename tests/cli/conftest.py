import pytest

from tests.cli.running import DATA, MODEL


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, with the bakery's model and data."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MATHPROG_TRACEBACK", raising=False)
    (tmp_path / "bakery.mod").write_text(MODEL)
    (tmp_path / "bakery.dat").write_text(DATA)
    return tmp_path
