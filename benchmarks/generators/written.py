"""Models of 100,000 separate statements and more, as programs write them."""

from collections.abc import Iterable
from pathlib import Path
from random import Random

from benchmarks.generators.statements import members, names, records, scalar, scaled, write_data


def _append(folder: Path, statements: Iterable[str]) -> None:
    with open(folder / "model.mod", "a", encoding="ascii", newline="\n") as file:
        file.writelines(f"{statement}\n" for statement in (*statements, "end;"))


def converted(folder: Path, scale: float) -> None:
    """A scalar LP, as from a converter. The right-hand sides are parameters, and are given as data."""
    random, count = Random(1), scaled(60_000, scale)

    def terms(number: int) -> str:
        return " ".join(
            f"{random.choice('+-')} {random.randint(1, 999) / 8} * x{random.randrange(count)}"
            for _ in range(number)
        )

    _append(
        folder,
        [
            *(
                f"var x{k} >= 0, <= {random.randint(1, 50)}{', integer' * (k % 5 == 0)};"
                for k in range(count)
            ),
            *(f"param rhs{k};" for k in range(count)),
            f"minimize cost: {terms(200)};",
            *(
                f"s.t. r{k}: {terms(random.randint(2, 8))} {random.choice('<>=')}= rhs{k};"
                for k in range(count)
            ),
        ],
    )
    write_data(folder, *(scalar(f"rhs{k}", random.randint(0, 500)) for k in range(count)))


def unrolled(folder: Path, scale: float) -> None:
    """The same few statements for each depot, as from a code generator."""
    random, count = Random(1), scaled(25_000, scale)
    statements = [f"var stock{{1..{count}, WEEKS}} >= 0;"]
    for k in range(1, count + 1):
        statements += [
            f"param room{k} := {random.randint(10, 90)};",
            f"check room{k} <= {random.randint(90, 99)};",
            f"var rented{k} >= 0;",
            f"s.t. held{k}: sum{{w in WEEKS}} season[w] * stock[{k}, w] <= room{k} + rented{k};",
            f"s.t. ramp{k}{{w in WEEKS: w > 1}}: stock[{k}, w] - stock[{k}, w - 1] <= {k % 9 + 1};",
            f'printf "depot {k} has room for %g\\n", room{k};',
        ]
    _append(folder, statements)


def plants(folder: Path, scale: float) -> None:
    """A block of declarations, constraints and data for each plant, with lines to some earlier ones."""
    random, count = Random(1), scaled(15_000, scale)
    statements, data = [], []
    for k in range(1, count + 1):
        units = names("unit", random.randint(1, 4))
        lines = " ".join(
            f"{random.choice('+-')} sent{random.randint(1, k)}[h]" for _ in range(random.randint(0, 8))
        )
        statements += [
            f"set UNITS{k};",
            f"param most{k}{{UNITS{k}}} > 0;",
            f"param need{k}{{h in HOURS}} := {random.randint(5, 60)} * shape[h];",
            f"var made{k}{{u in UNITS{k}, HOURS}} >= 0, <= most{k}[u];",
            f"var sent{k}{{h in HOURS}} >= 0, <= if h mod 2 then {random.randint(1, 9)} else 0;",
            f"s.t. balance{k}{{h in HOURS}}: sum{{u in UNITS{k}}} made{k}[u, h] {lines} = need{k}[h];",
            f"s.t. export{k}: sum{{h in HOURS}} sent{k}[h] <= {random.randint(5, 20)};",
        ]
        data += [
            members(f"UNITS{k}", units),
            records(f"param most{k}", ((unit, random.randint(5, 50)) for unit in units)),
        ]
    _append(folder, statements)
    write_data(folder, *data)
