"""Messages for text that is no token: stray characters, bad numbers, open strings and comments."""

import re
import unicodedata

from mathprog.diagnostics import Diagnostic, Span, error
from mathprog.syntax import ampl
from mathprog.syntax.mistakes import shown

_LOOKS_LIKE = {
    "'": "\u2018\u2019\u201a\u201b\u2032\u00b4`",
    '"': "\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212",
    "*": "\u00d7\u00b7\u2217\u22c5\u2219\u2022",
    "/": "\u00f7\u2044\u2215",
    "^": "\u02c6",
    "~": "\u02dc\u223c",
    "<=": "\u2264\u2266\u2a7d",
    ">=": "\u2265\u2267\u2a7e",
    "<>": "\u2260",
    "<-": "\u2190",
    ":=": "\u2254",
    "..": "\u2026",
    "in": "\u2208",
    "not in": "\u2209",
    "within": "\u2282\u2286",
    "union": "\u222a",
    "inter": "\u2229",
    "sum": "\u2211",
    "forall": "\u2200",
    "exists": "\u2203",
    "Infinity": "\u221e",
}
_HINTS = {
    "%": "a comment starts with `#`, and the remainder is `mod`",
    "|": "write `or`; a condition in braces follows a `:`, and the absolute value is `abs(...)`",
    "\\": "a statement may run over several lines without it; the difference of sets is `diff`",
    "\0": "the file may be in UTF-16 or not be text at all; try `--encoding utf-16`",
}


def explain_invalid(span: Span) -> Diagnostic:
    text = span.text
    opening = Span(span.source, span.start, span.start + 1)
    if text.startswith("/*"):
        return error(
            "this comment is never closed", opening._replace(end=span.start + 2), hint="end it with `*/`"
        )
    if text[0] in "'\"":
        curly = next((each for each in text if each in _LOOKS_LIKE[text[0]]), None)
        hint = f"end it with {text[0]} on the same line" + (f", not with {_named(curly)}" if curly else "")
        return error("this string is never closed", opening, hint=hint)
    if text == "s.":
        hint = "if `s` is a name of yours, put a space after it"
        return error("`s.` can only be the start of `s.t.`", span, hint=hint)
    if text in ampl.WORDS:
        feature, hint = ampl.WORDS[text]
        return error(ampl.lacks(feature), span, hint=hint)
    if text.isascii() and len(text) > 1:
        return _bad_number(span)
    offset = next((offset for offset, each in enumerate(text) if not each.isascii()), 0)
    character = text[offset]
    place = Span(span.source, span.start + offset, span.start + offset + 1)
    return error(f"{_named(character)} is not allowed here", place, hint=_advice(character))


def _bad_number(span: Span) -> Diagnostic:
    parts = re.fullmatch(r"([0-9.]*(?:[eE][0-9]+)?)(.*)", span.text)
    number, rest = parts.groups() if parts else ("", "")
    if rest in {"e", "E"}:
        return error(f"the number {shown(span.text)} has no digits in its exponent", span)
    if rest in {"by", "div", "mod", "less", "in", "then", "else", "and", "or"}:
        hint = f"put a space between them: `{number} {rest}`"
    elif rest.startswith("_"):
        hint = "write the digits without separators"
    else:
        hint = f"write `{number} * {rest}` for a product, or put a symbol in quotes"
    return error(f"{shown(span.text)} is neither a number nor a name", span, hint=hint)


def _named(character: str) -> str:
    if character.isascii() and character.isprintable():
        return "the backquote" if character == "`" else f"the character `{character}`"
    name = unicodedata.name(character, "").lower()
    code = f"U+{ord(character):04X}"
    if character.isprintable():
        return f"the character `{character}` ({name or code})"
    return f"the invisible character {code}" + (f" ({name})" if name else "")


def _advice(character: str) -> str | None:
    plain = next((plain for plain, others in _LOOKS_LIKE.items() if character in others), None)
    if plain in {"'", '"'}:
        return f"use the straight quote {plain}"
    normal = unicodedata.normalize("NFKC", character)
    if plain or (normal != character and normal.isascii() and not normal.isalnum()):
        return f"write `{plain or normal}` instead"
    if character.isalnum():
        return "a name has only the letters A to Z, digits and `_`; other text goes in quotes"
    return _HINTS.get(character, None if character.isprintable() else "delete it")
