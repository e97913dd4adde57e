"""The names of the columns of grouped variables that have subscripts."""

from mathprog.evaluate.literal.lookups import parted
from mathprog.evaluate.run import Run
from mathprog.ir import IndexedNames
from mathprog.store.keys import spread, starts_of
from mathprog.symbols import Integers


def listed_names(
    run: Run, ranks: Integers, keys: Integers, starts: Integers, ends: Integers
) -> dict[int, IndexedNames]:
    """By its start, the names of each stretch that the table holds. `ranks` and `keys` cover all columns."""
    table, literals = run.store.elemental.table, run.model.literals
    found: dict[int, IndexedNames] = {}
    if table is None or literals is None:
        return found
    ranks = ranks.take(starts)
    is_held = table.firsts.take(ranks) >= 0
    ranks, starts, sizes = ranks[is_held], starts[is_held], (ends - starts)[is_held]
    for place, own in parted(table.listing_of_rank.take(ranks)):
        owners, columns = spread(starts.take(own), sizes.take(own))
        firsts = table.firsts.take(ranks.take(own)) - table.bases[place]
        _, *subscripts = table.listings[place].numbering.members(firsts.take(owners) + keys.take(columns))
        edges = starts_of(sizes.take(own)).tolist()
        parts = list(map(slice, edges, edges[1:]))
        pieces = [run.store.table.exported(each).pieces(parts) for each in subscripts]
        names = map(
            IndexedNames,
            literals.names_of(ranks.take(own)),
            zip(*pieces, strict=True),
            sizes.take(own).tolist(),
        )
        found.update(zip(starts.take(own).tolist(), names, strict=True))
    return found
