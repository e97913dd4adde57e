"""The meaning of a file in CPLEX LP format."""

import functools
import operator
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mathprog.diagnostics import MathProgError
from mathprog.formats.kinds import Dialect
from mathprog.formats.readers.assembly import ColumnBounds, Entries, listed, open_huge_bounds
from mathprog.formats.readers.lp_additions import without_added_columns, without_rows
from mathprog.formats.readers.lp_sections import Section, possible_headings, split_sections
from mathprog.formats.readers.lp_statements import (
    Bounds,
    Constraints,
    Terms,
    parse_bounds,
    parse_constraints,
    parse_objective,
)
from mathprog.formats.readers.lp_tokens import NAME, Tokens, tokenize
from mathprog.formats.readers.text import ProblemText
from mathprog.formats.readers.words import Words
from mathprog.ir import Matrix, Problem
from mathprog.symbols import Floats, Integers


def read_lp(text: ProblemText, dialect: Dialect) -> Problem:
    tokens = tokenize(text)
    *first_readings, last_reading = possible_headings(tokens, end_needed=dialect == "standard")
    for headings in first_readings:
        try:
            return _problem(text, split_sections(tokens, headings), dialect)
        except MathProgError:
            text.start_again()
    return _problem(text, split_sections(tokens, last_reading), dialect)


def _problem(text: ProblemText, sections: list[Section], dialect: Dialect) -> Problem:
    objective_name, objective, constant = parse_objective(sections[0].tokens)
    constraints = parse_constraints(_joined(sections, "constraints"))
    used = objective.variables + constraints.terms.variables
    stated = parse_bounds(_joined(sections, "bounds"), used)
    general, binary = (_listed_variables(_joined(sections, kind)) for kind in ("general", "binary"))

    mentions = (objective.variables, constraints.terms.variables, stated.variables, general, binary)
    names, (in_objective, in_rows, in_bounds, in_general, in_binary) = _number_columns(mentions)
    count = len(names)
    integer, is_binary = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    integer[in_general] = integer[in_binary] = is_binary[in_binary] = True
    _warn_of_strays(
        general + binary, np.append(in_general, in_binary), (in_objective, in_rows, in_bounds), count
    )

    if dialect == "standard":
        _keep_upper_bounds(stated, in_bounds)
    bounds = ColumnBounds(count, stated.variables, in_bounds, stated.lower, stated.upper)
    bounds.warn_of_negative_upper("to drop the lower bound, write the bound as -inf <= x <= -1")
    lower, upper = bounds.completed(np.where(is_binary, 1.0, np.inf))
    wider = ((lower < 0) | (upper > 1))[in_binary]
    if dialect == "glpk":
        binary.warn(wider, "the binary variable {} keeps bounds beyond 0 and 1, as in glpsol")
    else:
        binary.warn(wider, "the bounds of the binary variable {} are narrowed to lie between 0 and 1")
        lower[is_binary & (lower < 0)], upper[is_binary & (upper > 1)] = 0.0, 1.0

    column_names = _column_names(names)
    problem = Problem(
        name="",
        matrix=_matrix(constraints.terms, in_rows, len(constraints.lower), count),
        row_lower=constraints.lower,
        row_upper=constraints.upper,
        row_names=listed(_row_names(constraints.labels), text.encoding),
        column_lower=lower,
        column_upper=upper,
        integer=integer,
        column_names=listed(column_names, text.encoding),
        costs=_sums(objective, in_objective, count),
        constant=constant,
        maximize=sections[0].kind == "maximize",
        objective_name=objective_name,
    )
    if dialect == "standard":
        if _is_placeholder(constraints):
            problem = without_rows(problem)
        problem = without_added_columns(problem, column_names)
        open_huge_bounds(problem.column_lower, problem.column_upper)
        open_huge_bounds(problem.row_lower, problem.row_upper)
    return problem


def _is_placeholder(constraints: Constraints) -> bool:
    """Whether there is just the nameless row `0 x >= 0`, which stands in for no constraints."""
    labels, terms, lower, upper = constraints
    if len(labels) != 1 or labels.present[0]:
        return False
    return terms.coefficients.tolist() == [0] and lower.item() == 0 and upper.item() == np.inf


def _joined(sections: list[Section], kind: str) -> Tokens:
    parts = [section.tokens for section in sections if section.kind == kind] or [
        sections[0].tokens.only(slice(0))
    ]
    if len(parts) == 1:
        return parts[0]
    words, kinds, opens_line = zip(*parts, strict=True)
    return Tokens(functools.reduce(operator.add, words), np.concatenate(kinds), np.concatenate(opens_line))


def _listed_variables(tokens: Tokens) -> Words:
    tokens.words.refuse(tokens.kinds != NAME, "expected the name of a variable, found {}")
    return tokens.words


def _number_columns(mentions: Sequence[Words]) -> tuple[Words, list[Integers]]:
    """The variables in order of first mention, and the column of every mention."""
    starts = np.concatenate([words.starts for words in mentions])
    everything = Words(mentions[0].text, starts, np.concatenate([words.lengths for words in mentions]))
    firsts = everything.firsts()
    distinct = np.flatnonzero(firsts == np.arange(len(firsts)))
    distinct = distinct[starts[distinct].argsort(kind="stable")]
    columns = np.empty(len(firsts), np.intp)
    columns[distinct] = np.arange(len(distinct))
    return everything[distinct], np.split(columns[firsts], np.cumsum([len(words) for words in mentions[:-1]]))


def _keep_upper_bounds(stated: Bounds, columns: Integers) -> None:
    """CBC writes "x <= 4" and then "x free" for a variable that has only an upper bound."""
    only_upper = np.isnan(stated.lower) & np.isfinite(stated.upper)
    kept = stated.free[1:] & only_upper[:-1] & (columns[1:] == columns[:-1])
    stated.upper[1:][kept] = np.nan
    hint = "for glpsol it lifts both bounds; -inf <= x <= 4 means the same to all"
    stated.variables[1:].warn(kept, "'free' lifts only the lower bound of {} here", hint)


def _warn_of_strays(integers: Words, columns: Integers, elsewhere: Sequence[Integers], count: int) -> None:
    mentioned = np.zeros(count, np.bool_)
    for mentions in elsewhere:
        mentioned[mentions] = True
    hint = "check the spelling, if another variable or the keyword of a section was meant"
    integers.warn(~mentioned[columns], "the integer variable {} appears nowhere else", hint)


def _sums(terms: Terms, places: Integers, count: int) -> Floats:
    sums = np.bincount(places, terms.coefficients, count).astype(np.float64)
    terms.variables.refuse(~np.isfinite(sums)[places], "the coefficients of {} add up to too much")
    return sums


def _matrix(terms: Terms, columns: Integers, row_count: int, column_count: int) -> Matrix:
    entries, firsts = Entries(terms.rows, columns, terms.coefficients).in_row_order(column_count)
    if firsts is not None:
        merged = Entries(terms.rows, columns, _sums(terms, firsts, len(firsts)))
        entries, _ = merged.only(firsts == np.arange(len(firsts))).in_row_order(column_count)
    return entries.matrix(row_count)


def _row_names(labels: Words) -> NDArray[np.bytes_]:
    given = labels[labels.present]
    given.refuse_repeats(given.firsts(), "two constraints are called {}")
    if len(given) == len(labels):
        return labels.texts()
    # glpsol names a constraint without a label after its line.
    lines = labels.text.line_ends.searchsorted(labels.starts) + 1
    return np.where(labels.present, labels.texts(), np.strings.add(b"r.", lines.astype(np.bytes_)))


def _column_names(names: Words) -> NDArray[np.bytes_]:
    """Refuses the names that are really pieces of something else."""
    texts = names.texts()
    content = names.text.content
    if b"[" in content or b"]" in content:
        unbalanced = np.strings.count(texts, b"[") != np.strings.count(texts, b"]")
        names.refuse(
            unbalanced, "the brackets in {} do not match", "a name cannot contain blanks or + - < > = :"
        )
    return texts
