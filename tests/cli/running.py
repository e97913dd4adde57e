"""Small models, and the two commands run in this process or as programs."""

import contextlib
import io
import shutil
import sysconfig
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from mathprog.cli import glpsol_main, main

MODEL = """\
set GOODS;
param profit{GOODS};
param flour{GOODS};
param stock;
var bake{GOODS} >= 0, <= 4;
maximize income: sum{g in GOODS} profit[g] * bake[g];
s.t. pantry: sum{g in GOODS} flour[g] * bake[g] <= stock;
solve;
printf{g in GOODS} "%s %g\\n", g, bake[g];
end;
"""
DATA = "param: GOODS: profit flour := loaf 3 2 bun 2 1;\nparam stock := 9;\nend;\n"
BAKERY = "bakery.mod", "bakery.dat"
PLAN = "loaf 2.5\nbun 4\n"
WHOLE_MODEL = MODEL.replace(">= 0,", "integer, >= 0,")

HARD_MODEL = """\
param weight{1..5, 1..40} := floor(Uniform(0, 100));
var take{1..40} binary;
var over{1..5} >= 0;
var under{1..5} >= 0;
minimize miss: sum{i in 1..5} (over[i] + under[i]);
s.t. half{i in 1..5}:
    sum{j in 1..40} weight[i,j] * take[j] + under[i] - over[i] = floor(sum{j in 1..40} weight[i,j] / 2);
solve;
printf "missed by %g\\n", miss;
end;
"""
"""A solution is found at once, and the proof of the optimum takes hours."""


class Outcome(NamedTuple):
    code: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()


class _Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def mathprog(*arguments, stdin=b"", terminal=False, entry=main):
    kind = _Terminal if terminal else io.TextIOWrapper
    out, err = (kind(io.BytesIO(), "utf-8", newline="\n", write_through=True) for _ in range(2))
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin))),
    ):
        code = entry(arguments)
    return Outcome(code, out.buffer.getvalue(), err.buffer.getvalue().decode())


def glpsol(*arguments, **keywords):
    return mathprog(*arguments, entry=glpsol_main, **keywords)


def program(name):
    """The installed script."""
    return shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)


def save(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def text(name):
    return Path(name).read_text(encoding="utf-8")


def listing():
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file())
