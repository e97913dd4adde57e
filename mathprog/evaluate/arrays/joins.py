"""Joins: finding the tuples that a conjunct can keep from stored rows, without visiting the rest."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mathprog.analysis.expressions import Type
from mathprog.evaluate.arrays.frames import CHUNK, Frame, axes_of
from mathprog.evaluate.planning.planner import Join
from mathprog.evaluate.storage.keys import spread
from mathprog.evaluate.storage.symbols import Coded, Value
from mathprog.evaluate.storage.tuples import distinct_positions, grouped
from mathprog.symbols import Integers

if TYPE_CHECKING:
    from mathprog.evaluate.run import Run

_JOIN_COST = 8
"""A row of a join costs about as much as this many tuples of a scan."""


def joined_frame(run: "Run", join: Join, frame: Frame) -> Frame | None:
    """The frame narrowed to the candidates, or as it is where a scan is cheaper."""
    is_set = join.source is not None and join.source.type is Type.SET
    operands = [*join.components, *([join.source] if join.source and is_set else [])]
    shapes = [run.arrays.projected(node, frame).shape for node in operands]
    largest = max(map(math.prod, shapes))
    if largest > 4 * CHUNK or _JOIN_COST * largest > math.prod(np.broadcast_shapes(*shapes)):
        return frame
    components = run.arrays.components(join.components, frame)
    relation: Sequence[Coded] | None
    if join.source is None:
        left = run.table.coded(components[0])
        left = Coded(left.dictionary, left.codes.ravel())
        relation = [left.take(distinct_positions([left]))] * 2
    elif is_set:
        family, which = run.array_sets.members(join.source, frame)
        components, relation = [*family.lead(which), *components], family.pairs.columns
    else:
        relation = run.parameter(join.source.name).nonzero_members(components)
    groups = _independent_groups(components)
    grids = [Frame.around(group, [components[k] for k in group]) for group in groups]
    if relation is None or math.prod(grid.size for grid in grids) < _JOIN_COST * (
        relation[0].size + sum(grid.size for grid in grids)
    ):
        return frame

    rows: Integers = np.arange(relation[0].size)
    matches: list[Integers] = []
    for group, grid in zip(groups, grids, strict=True):
        heads, order, starts = grouped([run.table.coded(grid.flat_value(components[k])) for k in group])
        which = heads.find([relation[k].take(rows) for k in group])
        counts = np.append(np.diff(starts), 0).take(which)
        if (total := int(counts.sum())) > 2 * len(rows):
            frame.limit(total)
        kept, positions = spread(starts.take(which), counts)
        rows, matches = rows.take(kept), [*(match.take(kept) for match in matches), order.take(positions)]
    run.mode.visit(relation[0].size)
    if not len(rows):
        return None
    coordinates: dict[int, Integers] = {}
    for grid, match in zip(grids, matches, strict=True):
        unravelled = np.unravel_index(match, grid.shape)
        coordinates |= {axis: unravelled[axis] for axis in axes_of(grid.shape)}
    return frame.selected(coordinates) if coordinates else frame


def _independent_groups(components: Sequence[Value]) -> list[list[int]]:
    """The components' positions, grouped so that no two groups share an axis; constants first."""
    groups: list[tuple[set[int], list[int]]] = []
    for position, component in enumerate(components):
        axes, members = set(axes_of(component.shape)), [position]
        for other in [group for group in groups if group[0] & axes]:
            groups.remove(other)
            axes, members = axes | other[0], other[1] + members
        groups.append((axes, members))
    return [members for _, members in sorted(groups, key=lambda group: len(group[0]))]
