import os
from pathlib import Path

import pytest

from mathprog.diagnostics import MathProgError, Source, Span
from mathprog.files.access import FileAccess

SPAN = Span(Source("m.mod", "\ntable t;"), 1, 6)


@pytest.fixture(autouse=True)
def layout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "model/both.csv", "model/beside.csv", "model/m.mod", "model-2/other.csv", "both.csv":
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()


def test_the_current_folder_comes_before_the_models():
    access = FileAccess(model_folder="model")
    assert access.for_reading("both.csv", SPAN) == "both.csv"
    assert Path(access.for_reading("beside.csv", SPAN)) == Path("model/beside.csv")
    assert access.for_reading("absent.csv", SPAN) == "absent.csv"
    assert access.for_writing("beside.csv", SPAN) == access.for_reading("beside.csv", SPAN) == "beside.csv"


def test_the_output_folder_is_made_on_demand(tmp_path):
    access = FileAccess("out/run")
    assert access.for_writing(str(tmp_path / "absolute.txt"), SPAN) == str(tmp_path / "absolute.txt")
    assert not Path("out").exists()
    assert Path(access.for_writing("tables/a.csv", SPAN)) == Path("out/run/tables/a.csv")
    assert Path("out/run/tables").is_dir()


def test_only_this_runs_outputs_are_read_back():
    access = FileAccess("model")
    assert access.for_reading("both.csv", SPAN) == "both.csv"
    written = access.for_writing("both.csv", SPAN)
    assert os.path.samefile(access.for_reading("./both.csv", SPAN), written)


def test_an_output_folder_that_is_a_file():
    with pytest.raises(MathProgError, match=r"both\.csv is a file, not a folder"):
        FileAccess("both.csv").for_writing("a.txt", SPAN)


def test_inputs_are_not_overwritten():
    with pytest.raises(MathProgError, match="it is an input of this run"):
        FileAccess(inputs=["model/m.mod"]).for_writing("model/../model/m.mod", SPAN)


def test_what_a_confined_model_may_use():
    access = FileAccess(confine_to="model")
    assert access.confined and not FileAccess().confined
    for resolve in access.for_reading, access.for_writing:
        assert Path(resolve("both.csv", SPAN)) == Path("model/both.csv")
    for name in "/dev/stdout", "/dev/stderr":
        assert access.for_writing(name, SPAN) == name


@pytest.mark.parametrize(
    "name", ["../both.csv", "../model-2/other.csv", "../new/a.txt", "{here}/both.csv", "/dev/stdin"]
)
@pytest.mark.parametrize("use", [FileAccess.for_reading, FileAccess.for_writing])
def test_what_a_confined_model_may_not(name, use, tmp_path):
    with pytest.raises(
        MathProgError, match="it is outside the model's folder and the output folder"
    ) as caught:
        use(FileAccess("out", "model"), name.format(here=tmp_path), SPAN)
    assert caught.value.line == 2
    assert not Path("new").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
@pytest.mark.parametrize("name", ["up/both.csv", "dangling"])
def test_links_do_not_lead_out(name):
    Path("model/up").symlink_to("..")
    Path("model/dangling").symlink_to("../absent")
    with pytest.raises(MathProgError, match="it is outside the model's folder"):
        FileAccess(confine_to="model").for_writing(name, SPAN)
