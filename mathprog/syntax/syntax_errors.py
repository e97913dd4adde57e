"""Words a syntax error. Each rule below knows one kind of mistake; the first that applies speaks."""

from typing import NamedTuple

from mathprog.diagnostics import Diagnostic, Note, Span, error
from mathprog.syntax import ampl
from mathprog.syntax.automaton import END
from mathprog.syntax.characters import explain_invalid
from mathprog.syntax.lexer import TERMINALS
from mathprog.syntax.outline import CLOSERS, DECLARING, KEYWORDS, Outline
from mathprog.syntax.spelling import did_you_mean, nearest

_STATEMENT_WORDS = [text for text, terminal in TERMINALS.items() if terminal in KEYWORDS]
_RESERVED = {"AND", "OR", "NOT", "BY", "CROSS", "INTER", "UNION", "IF", "THEN", "ELSE", "IN", "WITHIN"}
_RESERVED |= {"INFINITY", "LESS", "TIMES"}
_ATTRIBUTES = {
    "SET": ["dimen", "within", ":=", "default"],
    "PARAM": ["integer", "binary", "symbolic", ">=", "<=", "in", ":=", "default"],
    "VAR": ["integer", "binary", ">=", "<=", "="],
}
_KINDS = {"SET": "a set", "PARAM": "a parameter", "VAR": "a variable", "OBJECTIVE": "an objective"}
_KINDS |= {"SUBJECT": "a constraint", "SUCH_THAT": "a constraint", "TABLE": "a table"}
_PUNCTUATION = {"TO": "to", "THEN": "then", "IN_TABLE": "IN", "OUT_TABLE": "OUT", "ARROW": "<-", "COMMA": ","}
_PUNCTUATION |= {"COLON": ":", "RPAREN": ")", "RBRACKET": "]", "RBRACE": "}", "SEMICOLON": ";"}
_OPENERS = {"LPAREN": "(", "LBRACKET": "[", "LBRACE": "{"}
_OPERANDS = {"NAME", "NUMBER", "LPAREN"}

_PAIRS = {
    ("=", "<"): "write `<=`",
    ("=", ">"): "write `>=`",
    ("<", "="): "write `<=` without a space",
    (">", "="): "write `>=` without a space",
    (":", "="): "write `:=` without a space",
    ("/", "/"): "a comment starts with `#`; whole-number division is `div`",
    ("]", "["): "put all the subscripts in one pair of brackets, as in `x[i, j]`",
    ("}", "{"): "put all the entries in one pair of braces, as in `{i in I, j in J}`",
    ("}", ":"): "no colon follows the braces of `sum` and the like",
    ("..", "."): "a range has two dots, as in `1..n`",
    ("not", "not"): "write `not (not ...)`",
    ("[", "]"): "an object without subscripts is written without brackets",
}
"""Hints for a token that cannot follow the one before it."""


class Mistake(NamedTuple):
    """The statement from token `start` cannot go on with token `at`, but only with one of `expected`."""

    outline: Outline
    start: int
    at: int
    expected: frozenset[str]

    @property
    def keyword(self) -> str:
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
    def cut_short(self) -> bool:
        """Whether the token belongs to the next statement, or there is none."""
        if self.terminal in KEYWORDS and self.at > self.start:
            return self.outline.starts_line(self.at)
        return self.terminal == END

    @property
    def place(self) -> Span:
        return after(self.span(self.at - 1)) if self.cut_short else self.span(self.at)

    def span(self, index: int) -> Span:
        return self.outline.tokens[index][1]


def after(span: Span) -> Span:
    return Span(span.source, span.end, span.end)


def explain(mistake: Mistake) -> Diagnostic:
    rules = (_foreign_statement, _bad_token, _statement_start, _header, _attribute, _bracket, _operator)
    return next(filter(None, (rule(mistake) for rule in rules)), None) or _unexpected(mistake)


def _shown(word: str) -> str:
    return f"`{word if len(word) <= 40 else word[:36] + ' ...'}`"


def _either(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))


def _foreign_statement(mistake: Mistake) -> Diagnostic | None:
    word = mistake.outline.text(mistake.start)
    if word in ampl.STATEMENTS:
        labelled = mistake.outline.terminal(mistake.outline.after_braces(mistake.start + 1)) == "COLON"
        if not labelled:
            return error(
                ampl.lacks(f"`{word}` statement"), mistake.span(mistake.start), hint=ampl.STATEMENTS[word]
            )
    return None


def _bad_token(mistake: Mistake) -> Diagnostic | None:
    if mistake.terminal == "INVALID":
        return explain_invalid(mistake.span(mistake.at))
    word = mistake.word if mistake.previous + mistake.word != "==>" else "==>"
    if word in ampl.WORDS and "SEMICOLON" in mistake.expected and mistake.at > mistake.start or word == "==>":
        feature, hint = ampl.WORDS[word]
        return error(ampl.lacks(feature), mistake.place, hint=hint)
    if mistake.terminal == "ARROW" and "RELATION" in mistake.expected:
        return error("`<-` is the arrow of a table statement", mistake.place, hint="put a space in it: `< -`")
    return None


def _statement_start(mistake: Mistake) -> Diagnostic | None:
    outline, start = mistake.outline, mistake.start
    if mistake.at == start:
        if mistake.terminal in {END, "SEMICOLON", "RBRACE"} and "LBRACE" in mistake.expected:
            return error("this `for` has no statement to repeat", after(mistake.span(start - 1)))
        if mistake.terminal in CLOSERS.values():
            return error(f"this {_shown(mistake.word)} closes nothing", mistake.place)
        hint = _named_constraint(mistake)
        if outline.text(start) + outline.text(start + 1) == "//":
            hint = "a comment starts with `#`"
        elif not hint and mistake.previous == ";":
            hint = "the `;` before it has already ended a statement"
        return error(f"a statement cannot start with {_shown(mistake.word)}", mistake.place, hint=hint)
    if mistake.keyword != "NAME" or mistake.at > start + 1:
        return None
    word = outline.text(start)
    if mistake.terminal in {"NAME", "TO", "STRING", "SEMICOLON", "POINT", END} or mistake.cut_short:
        keyword = _SHORT_FORMS.get(word.lower()) or nearest(word, _STATEMENT_WORDS)
        if keyword or not _named_constraint(mistake) or mistake.terminal != "NAME":
            hint = f"did you mean `{keyword}`?" if keyword else "a comment starts with `#`"
            return error(f"{_shown(word)} does not start any statement", mistake.span(start), hint=hint)
    if mistake.terminal == "ASSIGN":
        hint = f"give the value where it is declared, as in `param {word} := ...;`"
        return error("MathProg has no assignment statement", mistake.span(start), hint=hint)
    if mistake.terminal in {"LBRACKET", "RELATION", "GREATER", "SIGN", "TIMES"}:
        return error("a constraint needs a name", mistake.span(start), hint=_NAME_IT)
    return None


_NAME_IT = "start it with a name and a colon, as in `s.t. limit: x + y <= 10;`"
_SHORT_FORMS = {"min": "minimize", "max": "maximize", "st": "s.t.", "variable": "var", "parameter": "param"}


def _named_constraint(mistake: Mistake) -> str | None:
    """The hint to name it, if the statement has the relation of a constraint."""
    outline, index = mistake.outline, mistake.start
    while outline.terminal(index) not in {"SEMICOLON", "RELATION", END}:
        index += 1
    return (
        f"if this is a constraint, {_NAME_IT}"
        if outline.terminal(index) == "RELATION" and index > mistake.start
        else None
    )


def _header(mistake: Mistake) -> Diagnostic | None:
    """A mistake in a declaration's name, or just after it."""
    outline, keyword = mistake.outline, mistake.keyword
    name = mistake.start + (keyword in DECLARING) + (keyword == "SUBJECT")
    if keyword not in DECLARING and keyword != "NAME":
        return None
    kind = _KINDS.get(keyword, "a constraint")
    has_body = kind in {"a constraint", "an objective"}
    example = (
        _NAME_IT
        if kind == "a constraint"
        else "put a name and a colon before it, as in `minimize cost: ...;`"
    )
    if mistake.at == name:
        if mistake.terminal in _RESERVED and mistake.word.isalpha():
            return error(f"`{mistake.word}` is a reserved word, so it cannot name {kind}", mistake.place)
        return error(f"{kind} needs a name", mistake.place, hint=example if has_body else None)
    if mistake.at == name + 1 and not mistake.cut_short:
        if has_body and mistake.terminal in {"LBRACKET", "SIGN", "TIMES", "RELATION", "GREATER", "SEMICOLON"}:
            if outline.terminal(mistake.at) != "LBRACKET" or not _has_colon(mistake):
                return error(f"{kind} needs a name", mistake.span(name), hint=example)
        if mistake.terminal in {"LBRACKET", "LPAREN"}:
            hint = f"write `{mistake.previous}{{i in I}}`"
            return error(f"the domain of {kind} goes in braces", mistake.place, hint=hint)
    if has_body and "COLON" in mistake.expected and outline.open_bracket(mistake.start, mistake.at) is None:
        if outline.text(name) == "sum":
            return error(f"{kind} needs a name", mistake.span(name), hint=example)
        if mistake.terminal == "ASSIGN":
            return error(f"{kind} takes `:` here, not `:=`", mistake.place)
        keyword_meant = keyword == "NAME" and nearest(outline.text(name), _STATEMENT_WORDS)
        if keyword_meant:
            message = f"{_shown(outline.text(name))} does not start any statement"
            return error(message, mistake.span(name), hint=f"did you mean `{keyword_meant}`?")
        what = "domain" if mistake.previous == "}" else "name"
        return error(f"missing `:` after the {what} of {kind}", after(mistake.span(mistake.at - 1)))
    return None


def _has_colon(mistake: Mistake) -> bool:
    index = mistake.at
    while mistake.outline.terminal(index) not in {"RBRACKET", "SEMICOLON", END}:
        index += 1
    return mistake.outline.terminal(index + 1) == "COLON"


def _attribute(mistake: Mistake) -> Diagnostic | None:
    keyword, word = mistake.keyword, mistake.word
    if keyword not in _ATTRIBUTES or not mistake.expected & {"KIND", "DIMEN"} or mistake.cut_short:
        return None
    if "NAME" in mistake.expected or mistake.terminal in {"SEMICOLON", *CLOSERS.values()}:
        return None
    if keyword == "VAR" and word in {":=", "default"}:
        hint = "remove it, or write `=` to fix the variable"
        return error(ampl.lacks("initial values for variables"), mistake.place, hint=hint)
    if keyword == "VAR" and word == "in":
        hint = "give bounds, with `integer` or `binary`: `var x integer >= 1, <= 9;`"
        return error("a variable cannot be restricted to a set", mistake.place, hint=hint)
    guess = did_you_mean(word, _ATTRIBUTES[keyword]) or {"int": "did you mean `integer`?"}.get(word)
    if keyword == "SET" and word in {"=", "=="}:
        guess = "write `:=` to give a set its members"
    elif not guess and mistake.previous == "," and mistake.terminal in {"NAME", "NUMBER"}:
        guess = "each name needs a declaration of its own" if word[0].isalpha() else "a decimal point is `.`"
    elif not guess and (_operator(mistake) or (mistake.previous, word) in _PAIRS):
        return None
    hint = guess or f"it can have {_either([f'`{each}`' for each in _ATTRIBUTES[keyword]])}"
    return error(f"{_shown(word)} is not an attribute of {_KINDS[keyword]}", mistake.place, hint=hint)


def _bracket(mistake: Mistake) -> Diagnostic | None:
    outline, terminal = mistake.outline, mistake.terminal
    opening = outline.open_bracket(mistake.start, mistake.at)
    if opening is None:
        if terminal in CLOSERS.values() and "NAME" not in mistake.expected:
            return error(f"this {_shown(mistake.word)} closes nothing", mistake.place)
        return None
    closer = CLOSERS[outline.terminal(opening)]
    if closer not in mistake.expected or terminal == closer:
        return None
    if terminal == "SEMICOLON" and not outline.ends_here(mistake.at):
        return error("a `;` cannot stand inside brackets", mistake.place, hint="separate the items with `,`")
    if terminal in {"SEMICOLON", *CLOSERS.values()} or mistake.cut_short or not _is_closed(mistake, opening):
        notes = [Note(f"expected `{_PUNCTUATION[closer]}` by here", mistake.place)]
        return error(f"this `{outline.text(opening)}` is never closed", mistake.span(opening), notes=notes)
    return None


def _is_closed(mistake: Mistake, opening: int) -> bool:
    outline, depth = mistake.outline, 0
    opener = outline.terminal(opening)
    for index in range(opening, len(outline.tokens)):
        depth += {opener: 1, CLOSERS[opener]: -1}.get(outline.terminal(index), 0)
        if depth == 0 or outline.terminal(index) == "SEMICOLON":
            break
    return depth == 0


def _operator(mistake: Mistake) -> Diagnostic | None:
    """Something else where an operator could follow a complete operand."""
    if "TIMES" not in mistake.expected or mistake.cut_short:
        return None
    outline, terminal, word = mistake.outline, mistake.terminal, mistake.word
    before = outline.terminal(mistake.at - 1)
    if before == "RPAREN" and terminal in _OPERANDS:
        opening = outline.open_bracket(mistake.start, mistake.at - 1) or 0
        if (name := outline.text(opening - 1)) in {"sum", "prod", "min", "max", "forall", "exists", "setof"}:
            hint = f"write `{name}{{i in I}} ...`"
            return error(f"the domain of `{name}` goes in braces", mistake.span(opening), hint=hint)
    if (
        terminal in {"RELATION", "GREATER", "IN"}
        and mistake.keyword == "PRINTF"
        and "SEMICOLON" in mistake.expected
    ):
        return error("a condition in `printf` needs parentheses", mistake.place)
    if terminal in {"RELATION", "GREATER"} and "AND" in mistake.expected:
        return error("comparisons cannot be chained", mistake.place, hint="write `a < b and b < c`")
    if terminal == "ASSIGN" and "RELATION" in mistake.expected:
        return error("`:=` cannot stand in an expression", mistake.place, hint="equality is `=`")
    if terminal in {"AND", "OR"} and "RELATION" in mistake.expected:
        hint = "state each constraint on its own" if terminal == "AND" else "choose with a binary variable"
        return error(f"`{word}` cannot join constraints or bounds", mistake.place, hint=hint)
    if terminal in {*_OPERANDS, "STRING"} and "THEN" not in mistake.expected:
        if word.lower() in TERMINALS and TERMINALS[word.lower()] in mistake.expected - KEYWORDS:
            return error(
                f"{_shown(word)} is not a keyword", mistake.place, hint=f"did you mean `{word.lower()}`?"
            )
        may_end = "SEMICOLON" in mistake.expected and outline.starts_line(mistake.at)
        in_list = "COMMA" in mistake.expected and (mistake.keyword == "PRINTF" or "AND" in mistake.expected)
        choices = ["`,`"] * in_list
        missing = _either(["an operator", *choices, *["`;`"] * may_end])
        hint = "a product is written with `*`" if before == "NUMBER" and not may_end and not choices else None
        return error(f"missing {missing} before {_shown(word)}", mistake.place, hint=hint)
    return None


def _unexpected(mistake: Mistake) -> Diagnostic:
    expected, word, hint = mistake.expected, mistake.word, _PAIRS.get((mistake.previous, mistake.word))
    if mistake.terminal in _RESERVED and word.isalpha() and "NAME" in expected:
        following = mistake.outline.terminal(mistake.at + 1)
        if following in {"IN", "SEMICOLON", "COMMA", "RBRACKET", "LBRACKET"} or "NUMBER" not in expected:
            return error(f"`{word}` is a reserved word, so it cannot be a name", mistake.place)
    if "LPAREN" in expected and "NUMBER" in expected and "TIMES" not in expected:
        wanted = "an expression"
        if mistake.previous == "}" and mistake.keyword in {"DISPLAY", "CHECK", "PRINTF"} and not hint:
            statement = mistake.outline.text(mistake.start)
            if mistake.outline.after_braces(mistake.start + 1) == mistake.at:
                hint = f"braces straight after `{statement}` are its domain; to start with a set, write `{statement}: {{...}}`"
    elif "NAME" in expected and "TIMES" not in expected:
        wanted = "a name or `[`" if "LBRACKET" in expected else "a name"
    elif mistake.previous == "," and expected & {"KIND", "DIMEN", "RELATION"}:
        wanted = "an attribute" if mistake.keyword in _ATTRIBUTES else "`<=`, `>=` or `=`"
    elif expected == {"NUMBER"}:
        wanted = "a whole number"
    elif expected == {"IN", "WITHIN"}:
        wanted = "`in` or `within`"
    else:
        words = [
            text for terminal, text in _PUNCTUATION.items() if terminal in expected and "NAME" not in expected
        ]
        if "SEMICOLON" in expected and "RELATION" in expected:
            words = [";"]
        words = (
            words
            or [text for terminal, text in {"COLON": ":", **_OPENERS}.items() if terminal in expected][:1]
        )
        wanted = _either([f"`{each}`" for each in words]) if words else "something else"
        if mistake.keyword == "SOLVE" and not mistake.cut_short:
            hint = "`solve` takes nothing after it; the first objective is the one that is optimised"
    if mistake.cut_short:
        return error(
            f"this statement is not finished: expected {wanted} after {_shown(mistake.previous)}",
            mistake.place,
        )
    return error(
        f"expected {wanted} after {_shown(mistake.previous)}, but found {_shown(word)}",
        mistake.place,
        hint=hint,
    )
