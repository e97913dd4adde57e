"""Finds the passwords in connection strings, and stars them."""

import re
from collections.abc import Iterable

_KEY = r"(?i)(?:pwd|password|passwd)\s*=\s*"
_BRACED = r"\{(?:[^}]|\}\})*\}?"
_IN_ARGUMENT = rf"{_KEY}({_BRACED}|[^;]*)"


def passwords_in(arguments: Iterable[str]) -> list[str]:
    """Each password, as written and as meant, the longest first."""
    written = [value.strip() for argument in arguments for value in re.findall(_IN_ARGUMENT, argument)]
    meant = [value.strip("{}").replace("}}", "}") for value in written]
    quoted = [value.replace(quote, 2 * quote) for value in written for quote in "'\""]
    return sorted({*written, *meant, *quoted} - {""}, key=len, reverse=True)


def redact(text: str, passwords: Iterable[str] = (), *, only_in_strings: bool = False) -> str:
    """Stars for the value of each PWD= or Password=, and for these passwords. Columns do not move."""
    for password in passwords:
        text = re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "*" * len(password), text)
    for key in re.finditer(_KEY, text):
        # In a model's text, the value also ends with the string that it stands in.
        quote = re.sub(r"""'[^']*'|"[^"]*"|[^'"]""", "", text[: key.start()].rpartition("\n")[2])[:1]
        if only_in_strings and not quote:
            continue
        plain = rf"(?:[^;\n{quote}]|{quote}{quote})*" if quote else r"[^;\n]*"
        if value := re.compile(f"{_BRACED}|{plain}").match(text, key.end()):
            text = text[: key.end()] + "*" * len(value[0]) + text[value.end() :]
    return text
