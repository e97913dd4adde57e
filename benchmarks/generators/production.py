"""A production plan of any size: a million non-zeros at scale 1."""

from itertools import product
from pathlib import Path
from random import Random

from benchmarks.generators.statements import members, names, records, scalar, scaled, write_data

MACHINES = 3


def _sizes(scale: float) -> tuple[int, int, int]:
    """Plants, products and periods. From a tenth of the full size upwards, only the periods grow."""
    side = min(1, 10 * scale) ** (1 / 3)
    plants, products = scaled(20, side), scaled(100, side)
    return plants, products, scaled(1_000_000, scale / ((2 + MACHINES) * plants * products))


def nonzeros(scale: float) -> int:
    """With the objective's, as the heading of an MPS file counts them."""
    plants, products, periods = _sizes(scale)
    return products * (periods * (plants * (2 + MACHINES) + 3) - 1)


def production(folder: Path, scale: float) -> None:
    random = Random(8)
    plant_count, product_count, periods = _sizes(scale)
    plants, products = names("plant", plant_count), names("item", product_count)
    machines = names("machine", MACHINES)
    enough = 400 * product_count // plant_count
    write_data(
        folder,
        members("MACHINES", machines),
        scalar("periods", periods),
        scalar("holding_cost", 0.25),
        records("param: PLANTS: available", ((f, random.randint(enough, 2 * enough)) for f in plants)),
        records("param: PRODUCTS: demand", ((p, random.randint(20, 100)) for p in products)),
        records("param season", ((t, random.randint(60, 140) / 100) for t in range(1, periods + 1))),
        records(
            "param unit_cost", ((*k, random.randint(200, 3000) / 100) for k in product(plants, products))
        ),
        records("param hours", ((*k, random.randint(10, 250) / 100) for k in product(machines, products))),
    )
