"""Where the sections of an LP file begin. Their keywords are not reserved: `bin` may well be a variable."""

import itertools
from typing import NamedTuple

import numpy as np

from mathprog.diagnostics import MathProgError, error, warning
from mathprog.formats.readers.assembly import unsupported
from mathprog.formats.readers.lp_tokens import COLON, NAME, RELATION, SIGN, Tokens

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


class _Heading(NamedTuple):
    kind: str
    start: int
    end: int


def split_sections(tokens: Tokens) -> list[Section]:
    """The objective, then the other sections in the order of the file."""
    words, text = tokens.words, tokens.words.text
    headings = _headings(tokens)
    if not headings or headings[0].start > 0 or headings[0].kind not in (*_SENSES, "multiple objectives"):
        if not len(words):
            raise MathProgError(error("expected Minimize or Maximize, found only comments", text.end()))
        raise words.error(0, "expected Minimize or Maximize, found {}", "a comment starts with \\")
    sections = []
    for heading, following in itertools.pairwise([*headings, _Heading("", len(words), len(words))]):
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


def _headings(tokens: Tokens) -> list[_Heading]:
    words, kinds = tokens.words, tokens.kinds
    leaders = np.flatnonzero(tokens.opens_line)
    leaders = leaders[kinds[leaders] == NAME]
    headings = []
    variables: set[str] = set()
    for start in leaders[words[leaders].among(*_FIRST_WORDS)].tolist():
        if words.string(start) in variables and _is_indented(tokens, start):
            continue
        heading = _keyword_at(tokens, start)
        if heading is not None and _is_heading(tokens, heading, variables):
            has_colon = heading.end < len(kinds) and kinds[heading.end] == COLON
            headings.append(heading._replace(end=heading.end + has_colon))
            if heading.kind == "end":
                break
    return headings


def _keyword_at(tokens: Tokens, start: int) -> _Heading | None:
    spelled = [tokens.words.string(start).lower()]
    for position in range(start + 1, min(start + _LONGEST, len(tokens.kinds))):
        if tokens.opens_line[position]:
            break
        spelled.append(tokens.words.string(position).lower())
    for count in range(len(spelled), 0, -1):
        if kind := _KEYWORDS.get(tuple(spelled[:count])):
            return _Heading(kind, start, start + count)
    return None


def _is_indented(tokens: Tokens, position: int) -> bool:
    offset = tokens.words.starts[position]
    return bool(offset > 0 and tokens.words.text.bytes[offset - 1] != ord("\n"))


def _is_heading(tokens: Tokens, heading: _Heading, variables: set[str]) -> bool:
    """`variables` collects the keywords that turn out to be names."""
    words, kinds = tokens.words, tokens.kinds
    _, start, end = heading
    if start == 0 or end > start + 1:
        return True
    alone = end == len(kinds) or tokens.opens_line[end]
    if not alone and (kinds[end] in (COLON, RELATION) or words.string(end).lower() == "free"):
        return False
    indented = _is_indented(tokens, start)
    if indented and (not alone or kinds[start - 1] in (SIGN, COLON)):
        return False
    if not indented and heading.kind not in _UNSUPPORTED:
        return True
    # For glpsol this is a name. So it is for us, if it has been used as one.
    earlier = words[:start]
    earlier = earlier[(earlier.lengths == words.lengths[start]) & (earlier.initials == words.initials[start])]
    if (earlier.find_in(words[start:end]) == 0).any() and (indented or alone):
        variables.add(words.string(start))
        return False
    return True
