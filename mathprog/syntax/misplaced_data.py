"""Recognises data blocks where the model's statements should be."""

import re
from collections.abc import Sequence

from mathprog.diagnostics import Diagnostic, Span, error
from mathprog.syntax.lexer import Token

ENOUGH = 24
"""So many tokens of a statement show its shape."""

_SHAPES = {"ASSIGN": "=", "COLON": ":", "LBRACKET": "[", "LPAREN": "(", "RPAREN": ")", "COMMA": ","}
_SHAPES |= {"SET": "S", "PARAM": "P", "DEFAULT": "d", "SIGN": "-", "POINT": "-", "TIMES": "-"}
_DATA_BLOCK = re.compile(
    r"""
      P (d-?a)? :                               # the tabbing form
    | [SP]a \[                                  # a member of an indexed set, or a slice
    | [SP]a (d-?a)? =? (\(a\))? : [-a]+ (=|$)   # a table
    | [SP]a (d-?a)? = \[
    | Pa (d-?a)? = a(-a)* ,? -?a                # items side by side
    | Sa =? ( a(-a)* ,? a | \([-a,]+\) [,(a:] )
    """,
    re.VERBOSE,
)
_ONLY_IN_MODELS = {"LBRACE", "RELATION", "GREATER", "DOTS", "AMPERSAND", "POWER"}


def _shape(token: Token) -> str:
    terminal, span = token
    return _SHAPES.get(terminal) or ("a" if terminal == "STRING" or span.text[-1:].isalnum() else "?")


def is_data_block(statement: Sequence[Token]) -> bool:
    """Whether a statement that does not parse starts the way that a data block does."""
    return _DATA_BLOCK.match("".join(map(_shape, statement))) is not None


def only_data_blocks(tokens: Sequence[Token]) -> bool:
    """Whether each statement starts with `set` or `param`, and has nothing that data cannot have."""
    previous = "SEMICOLON"
    for terminal, _ in tokens:
        if terminal in _ONLY_IN_MODELS or (
            previous == "SEMICOLON" and terminal not in {"SET", "PARAM", previous}
        ):
            return False
        previous = terminal
    return True


def data_file(span: Span) -> Diagnostic:
    hint = "name the model first and its data after it: `mathprog model.mod data.dat`"
    return error("this is a data file, not a model", span, hint=hint)


def data_in_model(span: Span, hint: str) -> Diagnostic:
    return error("this is written as data, but stands in the model section", span, hint=hint)
