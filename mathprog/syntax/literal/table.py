"""Literal statements as columns of arrays.

A statement is literal if it declares a variable, a parameter, a constraint or an objective without a domain,
and its expressions have only numbers, names, written-out subscripts, `+ - * / ^`, parentheses and the
functions of numbers.
A statement has clauses, and a clause has factors. For `s.t. c: 2 * (x[7] - y) <= 4;` they are:

    clause    factor   kind     link    negated   depth
    COLON     2        NUMBER   FIRST             0
              (        GROUP    TIMES             0
              x[7]     NAME     FIRST             1
              y        NAME     PLUS    yes       1
    AT_MOST   4        NUMBER   FIRST             0
"""

import enum
from typing import NamedTuple

from mathprog.symbols import Booleans, Floats, Integers
from mathprog.syntax.literal.tokens import Kinds
from mathprog.text.name_lists import Vocabulary

VARIABLE, PARAMETER, SET, CONSTRAINT, MINIMIZED, MAXIMIZED = range(6)
"""The kinds of statement."""
KIND_WORDS = ("variable", "parameter", "set", "constraint", "objective", "objective")


class Link(enum.IntEnum):
    """How a factor follows the one before it in the same parentheses."""

    FIRST = 0
    ARGUMENT = 1
    """It starts a further argument of a function."""
    PLUS = 2
    TIMES = 3
    DIVIDE = 4
    POWER = 5


class Statements(NamedTuple):
    kinds: Kinds
    words: Integers
    """The declared name, as a place in `Table.words`."""
    starts: Integers
    """In the text, just after the statement before it."""
    ends: Integers
    is_integer: Booleans
    is_binary: Booleans
    has_domain: Booleans
    """Only a declaration of a series or a group can have one. Those have no clauses here."""
    clause_counts: Integers


class Clauses(NamedTuple):
    relations: Kinds
    """The kind of the token that starts each."""
    factor_counts: Integers


class Factors(NamedTuple):
    """In the order written. The factors in a group's parentheses follow it, one level deeper."""

    kinds: Kinds
    """The kind of the token: a number, a name, or for a group its left parenthesis."""
    links: Kinds
    is_negated: Booleans
    """By a sign of its own, or by the `-` before the product that it starts, but not both."""
    depths: Kinds
    values: Floats
    """A number, or a name's place in `Table.words`."""
    arities: Kinds
    functions: Kinds
    """For a group that is a call, its place in `tokens.FUNCTIONS` plus one. Otherwise 0."""


class Subscripts(NamedTuple):
    is_string: Booleans
    values: Floats
    """A number, or a string's place in `Table.strings`."""


class Table(NamedTuple):
    statements: Statements
    clauses: Clauses
    factors: Factors
    subscripts: Subscripts
    words: Vocabulary
    strings: list[str]
