"""Splits constraints and objectives at the signs between their terms.

Statements that differ in how many terms they have, and in what order, have many shapes. Their terms have few:

    s.t. n7{t in T}: f3[t] - f9[t] + 2 * g1[t] = d7[t];
    s.t. n8{t in T}: 4 * g2[t] - f3[t] = 0;
"""

from typing import NamedTuple

import numpy as np

from mathprog.symbols import Booleans, Integers
from mathprog.syntax.literal import tokens as token
from mathprog.syntax.literal.table import CONSTRAINT
from mathprog.syntax.literal.tokens import Kinds, is_among

_FEWEST_TERMS = 3
_OPENINGS = (token.LEFT_PARENTHESIS, token.LEFT_BRACKET, token.LEFT_BRACE)
_CLOSINGS = (token.RIGHT_PARENTHESIS, token.RIGHT_BRACKET, token.RIGHT_BRACE)
_OPERAND_ENDS = (token.NUMBER, token.NAME, token.RIGHT_PARENTHESIS, token.RIGHT_BRACKET)
_SIGNS = (token.PLUS, token.MINUS)
_RELATIONS = (token.AT_MOST, token.AT_LEAST, token.EQUAL)
_HARMLESS = (
    *_OPERAND_ENDS,
    *_CLOSINGS,
    *_SIGNS,
    *_RELATIONS,
    token.TIMES,
    token.DIVIDE,
    token.POWER,
    token.SEMICOLON,
)
"""Any other token outside brackets, such as `if`, may reach beyond the next sign."""


class Split(NamedTuple):
    """The first four are for each statement, and the others for each term. Places are those of tokens."""

    statements: Integers
    colons: Integers
    relations: Kinds
    """It is 0 for an objective."""
    counts: Integers
    firsts: Integers
    stops: Integers
    is_right: Booleans


def split(kinds: Kinds, firsts: Integers, statement_kinds: Kinds, chosen: Booleans) -> Split | None:
    """Those of the chosen statements that are plain sums, or two of them around a relation."""
    if not chosen.any():
        return None
    steps = is_among(kinds, *_OPENINGS).view(np.int8) - is_among(kinds, *_CLOSINGS).view(np.int8)
    depths, lengths = np.cumsum(steps, dtype=np.int32), np.diff(firsts, append=len(kinds))
    depths -= (depths.take(firsts) - steps.take(firsts)).repeat(lengths)

    def counts(mask: Booleans) -> Integers:
        return np.add.reduceat(mask, firsts, dtype=np.int32)

    def follows(marks: Booleans) -> Booleans:
        """Whether each token comes after a mark of its own statement."""
        before = np.cumsum(marks, dtype=np.int32) - marks
        after: Booleans = before > before.take(firsts).repeat(lengths)
        return after

    is_outside = depths == 0
    is_colon = is_outside & (kinds == token.COLON)
    is_outside &= follows(is_colon)
    is_relation = is_outside & is_among(kinds, *_RELATIONS)
    is_last = is_outside & (kinds == token.SEMICOLON)
    is_sign = is_outside & is_among(kinds, *_SIGNS) & is_among(np.roll(kinds, 1), *_OPERAND_ENDS)
    term_counts = counts(is_sign | is_relation | is_last)
    chosen = chosen & (counts((depths < 0) | (is_outside & ~is_among(kinds, *_HARMLESS))) == 0)
    chosen &= (counts(is_last) == 1) & (counts(is_relation) == (statement_kinds == CONSTRAINT))
    chosen &= term_counts >= _FEWEST_TERMS
    if not chosen.any():
        return None
    is_own = chosen.repeat(lengths)
    relations = np.zeros(len(chosen), np.uint8)
    relations[chosen & (statement_kinds == CONSTRAINT)] = kinds[is_own & is_relation]
    term_firsts = np.flatnonzero(is_own & (is_colon | is_sign | is_relation)) + 1
    return Split(
        np.flatnonzero(chosen),
        np.flatnonzero(is_own & is_colon),
        relations[chosen],
        term_counts[chosen],
        term_firsts,
        np.flatnonzero(is_own & (is_sign | is_relation | is_last)),
        follows(is_relation).take(term_firsts),
    )
