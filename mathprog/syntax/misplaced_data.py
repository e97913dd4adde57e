"""Recognises data blocks where the model's statements should be."""

import re
from collections.abc import Sequence

from mathprog.diagnostics import Diagnostic, Span, error
from mathprog.syntax.lexer import Token

_SHAPES = {"ASSIGN": "=", "COLON": ":", "LBRACKET": "[", "RBRACKET": "]", "LPAREN": "(", "RPAREN": ")"}
_SHAPES |= {"SET": "S", "PARAM": "P", "COMMA": ",", "DEFAULT": "d", "SIGN": "-", "POINT": "-", "TIMES": "-"}
_SHAPES |= dict.fromkeys(["NAME", "NUMBER", "STRING", "INVALID"], "a")
_DATA_BLOCK = re.compile(
    r"""
      P (da)? : | Pa (d-?a)? (\(a\))? : | [SP]a\[ | Sa:      # tabbing, a table, a subscript, a matrix
    | Pa (d-?a)? = ( [\[:] | \(a\): | (a(-a)*,?)+a-?a$ | a,?-?a,?a | aa | a,a )
    | Sa =? ( (a(-a)*){2} | a,a | \([-a,]+\)[,(a:] )
    """,
    re.VERBOSE,
)
ENOUGH = 24
"""So many tokens of a statement show its shape."""


def is_data_block(statement: Sequence[Token]) -> bool:
    """Whether a statement that does not parse starts the way that only a data block does."""
    shape = "".join(_SHAPES.get(terminal, "?") for terminal, _ in statement).partition("?")[0]
    return _DATA_BLOCK.match(shape) is not None


def only_data_blocks(tokens: Sequence[Token]) -> bool:
    """Whether each statement starts with `set` or `param`, and none has a domain."""
    previous = "SEMICOLON"
    for terminal, _ in tokens:
        if terminal == "LBRACE" or (
            previous == "SEMICOLON" and terminal not in {"SET", "PARAM", "SEMICOLON"}
        ):
            return False
        previous = terminal
    return True


def data_file(span: Span) -> Diagnostic:
    hint = "name the model first and its data after it: `mathprog model.mod data.dat`"
    return error("this is a data file, not a model", span, hint=hint)


def data_in_model(keyword: Token, rest_is_data: bool) -> Diagnostic:
    terminal, span = keyword
    hint = "put `data;` above it"
    if not rest_is_data:
        hint = "move it below a `data;` at the end of the model"
        if terminal == "SET":
            hint = "in the model, write the members as `{'a', 'b'}`; or " + hint
    return error("this is written as data, but stands in the model section", span, hint=hint)
