import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mathprog

ROOT = Path(__file__).parents[2]

SHOP = """
set GOODS;
param price {GOODS};
param most {GOODS} default 10;
param room;
param label symbolic default "plain";
var sell {g in GOODS} >= 0, <= most[g];
maximize income: sum {g in GOODS} price[g] * sell[g];
s.t. space: sum {g in GOODS} sell[g] <= room;
solve;
param total := sum {g in GOODS} sell[g];
printf "%s earns %g\\n", label, income;
printf "%g\\n", total > "report/" & label & ".txt";
end;
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The base scenario sells 10 tea and 5 jam, for 40."""
    monkeypatch.chdir(tmp_path)
    Path("shop.mod").write_text(SHOP)
    Path("shop.dat").write_text("param: GOODS: price := tea 3 jam 2; param room := 15; end;")
    shutil.copytree(ROOT / "examples", "examples")


@pytest.fixture
def sweep():
    """On threads, which start quickly, and which get their files as a cluster's workers do."""
    with ThreadPoolExecutor(2) as executor:

        def run(scenarios, model="shop.mod", **options):
            base = {"data_files": "shop.dat"} if model == "shop.mod" else {}
            return mathprog.sweep(model, scenarios, **{"executor": executor} | base | options)

        yield run
