"""Finds the blocks of a data section that can be read in bundles, and reads them."""

from collections.abc import Iterator, Sequence

import numpy as np

from mathprog.analysis.statements import CheckedModel, ParameterDeclaration, SetDeclaration
from mathprog.data.columns.duplicates import first_duplicate_member
from mathprog.data.records import Bundle, nowhere
from mathprog.data.syntax.lexer import KEY, NAME, SET
from mathprog.data.syntax.section import ParsedData
from mathprog.data.text import blocks
from mathprog.data.text.bundled.parameters import Blocks, parameter_bundle
from mathprog.data.text.bundled.receivers import NO_GROUP, Receivers
from mathprog.data.text.bundled.slips import Slips
from mathprog.data.text.bundled.tabbing import tabbing_bundles
from mathprog.diagnostics import MathProgError
from mathprog.symbols import Integers


def bundles_in(
    model: CheckedModel, section: ParsedData, others: Sequence[ParsedData]
) -> Iterator[tuple[Integers, list[Bundle]]]:
    """Some statements at a time, and all the data that they have."""
    tokens, firsts = section.tokens, section.statements[:-1]
    receivers, slips = Receivers(model, section, others), Slips(section)
    yield from tabbing_bundles(section, receivers, slips)
    is_set, is_parameter = tokens.kinds[firsts] == SET, tokens.keys[firsts] == KEY["param"]
    named = np.flatnonzero(
        (is_set | is_parameter) & (tokens.kinds[firsts + 1] == NAME) & section.grammatical[:-1]
    )
    groups = receivers.groups(firsts.take(named) + 1)
    for group in sorted(set(groups.tolist()) - {NO_GROUP}):
        statements = named[groups == group]
        example = receivers.example(firsts.item(statements[0]) + 1)
        is_fit = (
            is_set & ~slips.in_sets(example.dimension)
            if isinstance(example, SetDeclaration)
            else is_parameter & ~slips.in_parameters
        )
        statements = statements[is_fit.take(statements)]
        # Only an array of sets has several blocks.
        are_alone = (
            receivers.are_all
            if isinstance(example, SetDeclaration) and example.arity
            else receivers.are_single
        )
        statements = statements[are_alone(firsts.take(statements) + 1)]
        try:
            bundle = _bundle(section, receivers, statements) if len(statements) else None
        except MathProgError:
            continue
        if bundle is not None:
            yield statements, [bundle]


def _bundle(section: ParsedData, receivers: Receivers, statements: Integers) -> Bundle | None:
    tokens, firsts = section.tokens, section.statements.take(statements)
    example = receivers.example(firsts.item(0) + 1)
    if isinstance(example, ParameterDeclaration):
        segments, edges = blocks.segments_in(section, statements)
        records, starts = blocks.parameter_records(tokens, segments, example, edges)
        return parameter_bundle(
            tokens,
            example,
            Blocks(receivers.names(firsts + 1), firsts, firsts + 2, starts),
            records.columns,
            records.values,
            records.locate,
        )
    assert isinstance(example, SetDeclaration)
    order = tokens.keys[firsts + 1].argsort(kind="stable")
    names = firsts.take(order) + 1
    heads = np.flatnonzero(np.append(True, np.diff(tokens.keys[names]) != 0))
    starts = np.append(heads, len(names))
    whole, _ = blocks.set_data(section, statements.take(order), example)
    if first_duplicate_member(whole.components, whole.starts):
        return None
    if example.arity and first_duplicate_member(whole.subscripts, starts):
        return None
    return Bundle(receivers.names(names.take(heads)), starts, whole, {}, nowhere)
