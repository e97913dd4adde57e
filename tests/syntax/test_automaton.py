import operator
import subprocess
import sys
from types import SimpleNamespace

import pytest

from mathprog.syntax import parse_tables
from mathprog.syntax.automaton import END, Automaton, UnexpectedToken
from mathprog.syntax.parse_tables import load_tables

GRAMMAR = """
start: term | start MINUS term -> subtract
term: NUMBER | OPEN start CLOSE -> inside
%declare NUMBER MINUS OPEN CLOSE
"""
ACTIONS = SimpleNamespace(subtract=lambda a, _, b: operator.sub(a, b), inside=lambda _, value, __: value)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "mathprog"


def evaluate(text, grammar=GRAMMAR):
    terminals = {"-": "MINUS", "(": "OPEN", ")": "CLOSE"}
    tokens = [(terminals[each], each) if each in terminals else ("NUMBER", int(each)) for each in text]
    return Automaton(load_tables("sums", grammar)).parse(tokens, ACTIONS)


def test_actions_run_for_each_rule():
    assert [evaluate("7"), evaluate("9-(4-1)-2")] == [7, 4]


def test_an_error_names_just_the_terminals_that_could_follow():
    with pytest.raises(UnexpectedToken) as raised:
        evaluate("12")
    assert (raised.value.value, raised.value.expected) == (2, {"MINUS", END})


def test_tables_are_built_once_for_each_grammar(monkeypatch):
    assert evaluate("3-2-1") == 0
    assert evaluate("3-2-1", GRAMMAR.replace("start MINUS term", "term MINUS start")) == 2
    monkeypatch.delattr(parse_tables, "_build")
    assert evaluate("3-2-1") == 0


@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-9], lambda old: old[:-1] + b"\x7f"])
def test_a_damaged_cache_is_rebuilt(cache, damage):
    evaluate("1")
    (file,) = cache.iterdir()
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert evaluate("5-1") == 4
    assert file.read_bytes() != damaged


def test_the_cache_is_not_needed(cache):
    cache.write_text("a file is in the way")
    assert evaluate("5-1") == 4


def test_a_warm_start_does_not_import_lark():
    script = (
        "import sys; from mathprog.syntax.automaton import load_automaton;"
        "load_automaton('model'); print('lark' in sys.modules)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", script], text=True).strip() for _ in range(2)]
    assert runs == ["True", "False"]
