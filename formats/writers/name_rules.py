"""What each format and dialect accepts as a name."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mathprog.formats.kinds import Dialect, Format
from mathprog.symbols import Booleans
from mathprog.text.members import LONGEST_NAME
from mathprog.text.texts import Texts

_CONTROLS = bytes([*range(32), 127])
_ANY = bytes(range(256))
_LP_CHARACTERS = bytes(byte for byte in _ANY if bytes([byte]).isalnum()) + b"!\"#$%&(),.;?@_`'{}~/|"

# Words that HiGHS, CBC, SCIP or glpsol takes, in any case, for something other than a name.
_LP_KEYWORDS = (
    b"min minimize minimise minimum max maximize maximise maximum st s.t. st. subject such bound bounds "
    b"gen general generals int integer integers bin binary binaries semi semis sos end free inf infinity nan"
)
_MPS_KEYWORDS = b"name objsense qsection qcmatrix csection rhs1 rng1 bnd1 + -"


class NameRules(NamedTuple):
    translation: bytes
    longest: int = LONGEST_NAME
    characters: bytes = _ANY
    not_first: bytes = b""
    keywords: tuple[bytes, ...] = ()
    reserved_starts: tuple[bytes, ...] = ()
    row_stem: bytes = b""
    digits: int = 1
    """A name that breaks the rules gives way to a stem and a number of at least so many digits."""
    objective: str = ""

    def allows_characters(self, texts: NDArray[np.bytes_]) -> bool:
        return not texts.tobytes().translate(None, self.characters + b"\0")

    def allows(self, names: Texts) -> Booleans:
        characters = names.characters()
        allowed = (names.lengths > 0) & (names.lengths <= self.longest)
        allowed &= ~np.frombuffer(_table(self.not_first), np.bool_)[characters[:, 0]]
        if self.characters != _ANY:
            legal = np.frombuffer(characters.tobytes().translate(_table(self.characters + b"\0")), np.bool_)
            allowed[np.flatnonzero(~legal) // characters.shape[1]] = False
        return allowed

    def reserves(self, names: Texts) -> Booleans:
        """Which names need an underscore before them."""
        reserved = np.zeros(len(names), np.bool_)
        short = np.flatnonzero(names.lengths <= max(map(len, self.keywords), default=0))
        if len(short) and self.keywords:
            words = names[short].padded()
            lowered = np.frombuffer(words.tobytes().lower(), words.dtype)
            keywords = np.sort(np.array(self.keywords))
            reserved[short] = keywords.take(keywords.searchsorted(lowered), mode="clip") == lowered
        for start in self.reserved_starts:
            reserved |= names.cut(len(start)).padded() == start
        return reserved


def rules_for(format: Format, dialect: Dialect) -> NameRules:
    if format == "glpk":
        return NameRules(_translation(b"", b""))
    if format == "lp":
        rules = NameRules(
            _translation(b" -[]", b"_~()"),
            characters=_LP_CHARACTERS,
            not_first=b".0123456789",
            row_stem=b"r_",
            objective="obj",
        )
        if dialect == "glpk":
            return rules
        translation = _translation(b" -[]/|", b"_~()__")
        return rules._replace(translation=translation, longest=100, keywords=tuple(_LP_KEYWORDS.split()))
    rules = NameRules(_translation(b" ", b"_"), row_stem=b"R", digits=7, objective="R0000000")
    if dialect == "standard":
        # CBC crashes on longer names, and glpsol takes a dollar sign for the start of a comment.
        keywords = tuple(_MPS_KEYWORDS.split())
        rules = rules._replace(longest=159, keywords=keywords, reserved_starts=(b"$", b"'MARKER'"))
    return rules._replace(longest=8) if format == "mps" else rules


def _translation(old: bytes, new: bytes) -> bytes:
    # No format can hold a control character, and a line break in a name would add lines to the file.
    return bytes.maketrans(old + _CONTROLS, new + b"_" * len(_CONTROLS))


def _table(members: bytes) -> bytes:
    table = np.zeros(256, np.bool_)
    table[np.frombuffer(members, np.uint8)] = True
    return table.tobytes()
