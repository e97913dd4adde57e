"""Where the sections of an LP file begin. Their keywords are not reserved: `bin` may well be a variable."""

import itertools
from typing import NamedTuple

import numpy as np

from mathprog.diagnostics import MathProgError, error, warning
from mathprog.formats.readers.assembly import unsupported
from mathprog.formats.readers.lp_tokens import COLON, NAME, RELATION, SIGN, Tokens
from mathprog.symbols import Booleans, Integers

_SPELLINGS = {
    "minimize": ("minimize", "minimise", "minimum", "min"),
    "maximize": ("maximize", "maximise", "maximum", "max"),
    "constraints": ("subject to", "such that", "s.t.", "st.", "st"),
    "further constraints": ("lazy constraints", "user cuts"),
    "bounds": ("bounds", "bound"),
    "general": ("generals", "general", "gen", "integers", "integer", "int"),
    "binary": ("binaries", "binary", "bin"),
    "end": ("end",),
}
_UNSUPPORTED = {
    "semi-continuous variables": ("semi - continuous", "semis", "semi"),
    "special ordered sets (SOS)": ("sos",),
    "general constraints": ("general constraints", "general constraint", "gencons"),
    "piecewise-linear functions": ("pwlobj", "pwl"),
    "multiple objectives": ("minimize multi - objectives", "maximize multi - objectives"),
}
_KEYWORDS = {
    tuple(spelling.split()): kind
    for kind, spellings in (_SPELLINGS | _UNSUPPORTED).items()
    for spelling in spellings
}
_FIRST_WORDS = tuple(dict.fromkeys(keyword[0] for keyword in _KEYWORDS))
_LONGEST = max(map(len, _KEYWORDS))
_SENSES = ("minimize", "maximize")


class Section(NamedTuple):
    kind: str
    tokens: Tokens


class Heading(NamedTuple):
    kind: str
    start: int
    end: int


def possible_headings(tokens: Tokens, end_needed: bool) -> list[list[Heading]]:
    """The readings to try in turn. For glpsol an indented word is a name; people do indent keywords."""
    leaders = np.flatnonzero(tokens.opens_line)
    leaders = leaders[tokens.kinds[leaders] == NAME]
    leaders = leaders[tokens.words[leaders].among(*_FIRST_WORDS)]
    indented = _is_indented(tokens, leaders)
    strict = _headings(tokens, leaders[~indented])
    lenient = _headings(tokens, leaders) if indented.any() else strict
    if strict == lenient or (end_needed and "end" not in (heading.kind for heading in strict)):
        return [lenient]
    return [strict, lenient]


def split_sections(tokens: Tokens, headings: list[Heading]) -> list[Section]:
    """The objective, then the other sections in the order of the file."""
    words, text = tokens.words, tokens.words.text
    if not headings or headings[0].start > 0 or headings[0].kind not in (*_SENSES, "multiple objectives"):
        if not len(words):
            raise MathProgError(error("expected Minimize or Maximize, found only comments", text.end()))
        raise words.error(0, "expected Minimize or Maximize, found {}", "a comment starts with \\")
    sections: list[Section] = []
    for heading, following in itertools.pairwise([*headings, Heading("", len(words), len(words))]):
        if heading.kind == "end":
            if heading.end < len(words):
                raise words.error(heading.end, "unexpected {} after End")
            return sections
        if heading.kind in _UNSUPPORTED:
            if following.start > heading.end or not sections:
                raise unsupported(words, heading.start, heading.kind)
            continue
        if heading.kind in _SENSES and sections:
            raise words.error(heading.start, "a second objective starts here", "an LP file has only one")
        if heading.kind == "further constraints":
            message = "the rows in this section are read as ordinary constraints"
            text.remarks.append(warning(message, words.span(heading.start)))
        kind = heading.kind.removeprefix("further ")
        sections.append(Section(kind, tokens.only(slice(heading.end, following.start))))
    text.remarks.append(warning("the file ends without End", text.end(), hint="it may have been cut short"))
    return sections


def _headings(tokens: Tokens, candidates: Integers) -> list[Heading]:
    words, kinds = tokens.words, tokens.kinds
    headings = []
    variables: set[str] = set()
    for start, indented in zip(candidates.tolist(), _is_indented(tokens, candidates).tolist(), strict=True):
        if indented and words.string(start) in variables:
            continue
        heading = _keyword_at(tokens, start)
        if heading is not None and _is_heading(tokens, heading, indented, variables):
            has_colon = (
                heading.end < len(kinds)
                and kinds[heading.end] == COLON
                and not tokens.opens_line[heading.end]
            )
            headings.append(heading._replace(end=heading.end + has_colon))
            if heading.kind == "end":
                break
    return headings


def _keyword_at(tokens: Tokens, start: int) -> Heading | None:
    spelled = [tokens.words.string(start).lower()]
    for position in range(start + 1, min(start + _LONGEST, len(tokens.kinds))):
        if tokens.opens_line[position]:
            break
        spelled.append(tokens.words.string(position).lower())
    for count in range(len(spelled), 0, -1):
        if kind := _KEYWORDS.get(tuple(spelled[:count])):
            return Heading(kind, start, start + count)
    return None


def _is_indented(tokens: Tokens, positions: Integers) -> Booleans:
    offsets = tokens.words.starts[positions]
    indented: Booleans = (offsets > 0) & (tokens.words.text.bytes[offsets - 1] != ord("\n"))
    return indented


def _is_heading(tokens: Tokens, heading: Heading, indented: bool, variables: set[str]) -> bool:
    """`variables` collects the keywords that turn out to be names."""
    words, kinds = tokens.words, tokens.kinds
    _, start, end = heading
    if start == 0 or end > start + 1:
        return True
    alone = end == len(kinds) or tokens.opens_line[end]
    # glpsol knows none of the unsupported keywords, so "sos + x <= 1" is a constraint.
    follows_name = (COLON, RELATION, SIGN) if heading.kind in _UNSUPPORTED else (COLON, RELATION)
    if not alone and (kinds[end] in follows_name or words.string(end).lower() == "free"):
        return False
    if indented and (not alone or kinds[start - 1] in (SIGN, COLON)):
        return False
    if not indented and not (alone and heading.kind in _UNSUPPORTED):
        return True
    # For glpsol this is a name. So it is for us, if it has been used as one.
    if words.string(start) in variables:
        return False
    earlier = words[:start]
    earlier = earlier[(earlier.lengths == words.lengths[start]) & (earlier.initials == words.initials[start])]
    if (earlier.find_in(words[start:end]) == 0).any():
        variables.add(words.string(start))
        return False
    return True
