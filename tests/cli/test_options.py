"""Usage: spellings, wrong usage, and which file is what."""

import gzip
import re
from pathlib import Path

import pytest

import mathprog as package
from mathprog.cli.options import REFUSED, TUNING, build_parser
from tests.cli.running import BAKERY, DATA, MODEL, PLAN, glpsol, mathprog, save

ROOT = Path(__file__).parents[2]
HELP = "mathprog --help lists the options"


@pytest.mark.parametrize(
    ("line", "message", "hint"),
    [
        ("", "no model or problem file is given", HELP),
        ("a.mod --chekc", "there is no option --chekc", "did you mean --check?"),
        ("a.mod -wlp a.lp", "there is no option -wlp", "did you mean --wlp?"),
        ("a.mod \u2013check", "there is no option \u2013check", "did you mean --check?"),
        ("a.mod --wfree a", "there is no option --wfree", "did you mean --wfreemps?"),
        ("a.mod --time_limit=5", "there is no option --time_limit", "did you mean --tmlim?"),
        ("a.mod --frobnicate", "there is no option --frobnicate", HELP),
        ("a.mod -o", "-o needs a value", HELP),
        ("a.mod --wlp --check", "--wlp needs a value", HELP),
        ("a.mod --check=yes", "--check takes no value", HELP),
        ("a.mod --tmlim soon", "--tmlim needs a number, zero or more, not 'soon'", HELP),
        ("a.mod --mipgap -1", "--mipgap needs a number, zero or more, not '-1'", HELP),
        ("a.mod --memlim nan", "--memlim needs a positive number, not 'nan'", HELP),
        ("a.mod --seed 1.5", "--seed needs a whole number or ?, not '1.5'", HELP),
        ("a.mod --set stock", "--set needs NAME=VALUE, not 'stock'", HELP),
        ("a.mod -o a -o b", "-o is given twice, and takes only one file", HELP),
        ("a.mod --solver-option presolv=on", "HiGHS has no option 'presolv'", "did you mean presolve?"),
        ("- -d -", "standard input can be read only once", HELP),
        ("a.lp a.dat", "a.lp is a problem file, and only a model takes data", "if it is a model, write -m"),
        (
            "a.mod b.mod",
            "one run takes one model or problem, but there are a.mod and b.mod",
            "if b.mod holds",
        ),
        ("a.dat", "by its suffix, a.dat is a data file", "name the model too"),
        ("a.lp --results r", "--results lists the objects of a model, and a.lp is none", "for a problem"),
        (
            "a.mod --name-map n",
            "--name-map needs exactly one of --wfreemps, --wmps, --wlp and --wglp",
            "each",
        ),
    ],
)
def test_wrong_usage(line, message, hint):
    code, out, err = mathprog(*line.split())
    assert (code, out) == (2, b"")
    assert err.startswith(f"error: {message}\nhint: {hint}")


@pytest.mark.parametrize("option", ["--dialect", "--encoding", "--diagnostics", "--solution-format"])
def test_a_wrong_choice_names_the_option_and_the_value(option):
    code, _, err = mathprog("a.mod", option, "klingon")
    assert code == 2
    assert re.match(f"error: {option} .*'klingon'", err)


def test_what_we_do_not_provide_is_refused_by_name():
    for option in REFUSED:
        assert f"option {option} is not provided" in mathprog(*BAKERY, option).err
    assert glpsol(*BAKERY, "--exact").code == 1


def test_tuning_options_get_one_note():
    outcome = mathprog(*BAKERY, *sorted(TUNING), "--proxy", "30")
    assert (outcome.code, outcome.out) == (0, PLAN)
    assert outcome.err.count("note:") == 1
    assert "--gomory" in outcome.err


def test_help_and_version():
    assert mathprog("--version") == (0, f"mathprog {package.__version__}\n".encode(), "")
    shown = mathprog("a.mod", "-h").out
    assert set(build_parser(glpsol=False).spellings) <= set(re.findall(r"-[-\w]+", shown))
    version = glpsol("--version").out
    assert re.search(r"\d+\.\d+", version)[0] == "5.0"
    assert f"this is mathprog {package.__version__}" in version


def test_the_manual_has_every_option():
    pages = "".join(
        (ROOT / "docs" / f"{page}.md").read_text() for page in ("command-line", "moving-from-glpsol")
    )
    options = {*build_parser(glpsol=False).spellings, *TUNING, *REFUSED}
    assert options - set(re.findall(r"-[-\w]+", pages)) == set()


@pytest.mark.parametrize(
    "line",
    [
        "bakery.mod bakery.dat",
        "bakery.dat bakery.mod",
        "-m bakery.mod -d bakery.dat",
        "--model=bakery.mod --data=bakery.dat",
        "--math --data bakery.dat bakery.mod",
        "bakery.mod --seed -5 bakery.dat",
        "BIG.MOD BIG.DAT",
        "model.txt data.txt",
        "b.dat.txt b.mod.txt",
        "b.mod.gz b.dat.GZ",
        "-m model.lp bakery.dat",
        "-- -b.mod bakery.dat",
        "/dev/stdin bakery.dat",
        "- -d bakery.dat",
    ],
)
def test_ways_to_name_a_model_and_its_data(line):
    for name in ("BIG.MOD", "model.txt", "b.mod.txt", "model.lp", "-b.mod"):
        save(name, MODEL)
    for name in ("BIG.DAT", "data.txt", "b.dat.txt"):
        save(name, DATA)
    save("b.mod.gz", gzip.compress(MODEL.encode()))
    save("b.dat.GZ", gzip.compress(DATA.encode()))
    assert mathprog(*line.split(), stdin=MODEL.encode())[:2] == (0, PLAN.encode())


@pytest.mark.parametrize("command", [mathprog, glpsol])
@pytest.mark.parametrize("option", ["--wmps", "--wfreemps", "--wlp", "--wglp"])
def test_without_a_telling_suffix_the_content_decides(command, option):
    mathprog(*BAKERY, "--check", option, "problem.txt")
    assert command("problem.txt", "-w", "solution").code == 0
    assert re.search(r"^s bas \d 2 f f 15.5$", Path("solution").read_text(), re.MULTILINE)


def test_a_model_that_begins_like_an_lp_file_is_a_model():
    save("model", "minimize\nnothing: 7;\nprintf 'ran';\nend;\n")
    assert mathprog("model", "--check")[:2] == (0, b"ran")


def test_sweep_has_its_own_options():
    outcome = mathprog("sweep", "--help")
    assert outcome.code == 0
    assert "--scenarios" in outcome.out
