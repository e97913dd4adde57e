"""A syntax error and its surroundings, as the rules that word it see them."""

from collections.abc import Sequence
from typing import NamedTuple

from mathprog.diagnostics import Span
from mathprog.syntax.automaton import END
from mathprog.syntax.lexer import RESERVED
from mathprog.syntax.outline import KEYWORDS, Outline


class Mistake(NamedTuple):
    """The statement from token `start` cannot go on with token `at`, but only with one of `expected`."""

    outline: Outline
    start: int
    at: int
    expected: frozenset[str]

    @property
    def keyword(self) -> str:
        """The terminal that the statement starts with."""
        return self.outline.terminal(self.start)

    @property
    def terminal(self) -> str:
        return self.outline.terminal(self.at)

    @property
    def word(self) -> str:
        return self.outline.text(self.at)

    @property
    def previous(self) -> str:
        return self.outline.text(self.at - 1)

    @property
    def is_reserved(self) -> bool:
        return self.word in RESERVED

    @property
    def follows_operand(self) -> bool:
        return "TIMES" in self.expected

    @property
    def cut_short(self) -> bool:
        """Whether the token belongs to the next statement, or there is none."""
        if self.terminal in KEYWORDS and self.at > self.start:
            return self.outline.starts_line(self.at)
        return self.terminal == END

    @property
    def place(self) -> Span:
        return self.gap if self.cut_short else self.span(self.at)

    @property
    def gap(self) -> Span:
        """The place just after the token before."""
        return after(self.span(self.at - 1))

    def span(self, index: int) -> Span:
        return self.outline.tokens[index][1]


def after(span: Span) -> Span:
    return Span(span.source, span.end, span.end)


def shown(word: str) -> str:
    return f"`{word if len(word) <= 40 else word[:36] + ' ...'}`"


def either(choices: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
