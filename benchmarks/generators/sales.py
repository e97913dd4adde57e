"""The same kind of sales history in each layout of the data section: 50 MB at scale 1."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random

from benchmarks.generators.statements import members, names, records, scalar, scaled, words, write_data

PARAMETERS = ("sold", "price")


class _History:
    def __init__(self, stores: int, scale: float) -> None:
        side = scale ** (1 / 3)
        self.stores = names("store", scaled(stores, side))
        self.products = names("item", scaled(200, side))
        self.weeks = range(1, scaled(52, side) + 1)
        self._random = Random(7)

    def subscripts(self) -> Iterator[tuple[str, str, int]]:
        return product(self.stores, self.products, self.weeks)

    def amount(self) -> str:
        return f"{self._random.uniform(1, 999):.2f}"

    def write(self, folder: Path, *statements: str) -> None:
        sets = members("STORES", self.stores), members("PRODUCTS", self.products)
        write_data(folder, *sets, scalar("weeks", len(self.weeks)), *statements)


def plain_records(folder: Path, scale: float) -> None:
    history = _History(99, scale)
    history.write(
        folder,
        *(
            records(f"param {name}", ((*key, history.amount()) for key in history.subscripts()))
            for name in PARAMETERS
        ),
    )


def sliced_tables(folder: Path, scale: float) -> None:
    history = _History(344, scale)

    def lines() -> Iterator[list[str]]:
        for store in history.stores:
            yield [f"[{store}, *, *]:", words(history.weeks), ":="]
            for item in history.products:
                yield [item, *(history.amount() for _ in history.weeks)]

    history.write(folder, *(records(f"param {name}", lines()) for name in PARAMETERS))


def tabbing(folder: Path, scale: float) -> None:
    history = _History(152, scale)
    rows = ((*key, history.amount(), history.amount()) for key in history.subscripts())
    history.write(folder, records(f"param: {words(PARAMETERS)}", rows))
