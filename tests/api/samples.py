"""A small model with one optimum, and ways to run models quietly."""

import io
from pathlib import Path

import pytest

import mathprog

# Bergen is served from Oslo as far as Oslo's stock goes: 10*2 + 20*1 + 5*4 + 7 = 67.
MODEL = """\
set PLANTS;
set TOWNS;
param stock{PLANTS} >= 0;
param need{t in TOWNS};
param price{PLANTS, TOWNS};
param fee default 7;
var ship{p in PLANTS, t in TOWNS} >= 0;
minimize cost: fee + sum{p in PLANTS, t in TOWNS} price[p, t] * ship[p, t];
s.t. supply{p in PLANTS}: sum{t in TOWNS} ship[p, t] <= stock[p];
s.t. demand{t in TOWNS}: sum{p in PLANTS} ship[p, t] >= need[t];
solve;
param total := sum{p in PLANTS, t in TOWNS} ship[p, t];
printf "total %g\\n", total;
"""
DATA = """\
data;
set PLANTS := Oslo Moss;
set TOWNS := Bergen Bodo;
param stock := Oslo 30 Moss 50;
param need := Bergen 15 Bodo 20;
param price: Bergen Bodo := Oslo 2 1 Moss 4 9;
end;
"""
SHIPPED = {("Oslo", "Bergen"): 10, ("Oslo", "Bodo"): 20, ("Moss", "Bergen"): 5, ("Moss", "Bodo"): 0}
TRANSPORT = mathprog.parse(MODEL + DATA, name="transport.mod")


def generated(model=TRANSPORT, *files, **options):
    model = mathprog.parse(model + " end;") if isinstance(model, str) else model
    return model.generate(*files, **{"output": io.StringIO(), **options})


def solved(model=TRANSPORT, *files, **options):
    return generated(model, *files, **options).solve()


def saved(name, text, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def refusal(function, *arguments, **options):
    """The first message and its hint."""
    with pytest.raises(mathprog.MathProgError) as caught:
        function(*arguments, **options)
    return caught.value.message, caught.value.diagnostics[0].hint
