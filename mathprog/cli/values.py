"""The values that options take: each function converts a word of the command line, or refuses it."""

import argparse
import math


def input_name(name: str) -> str:
    return "/dev/stdin" if name == "-" else name


def output_name(name: str) -> str:
    return "/dev/stdout" if name == "-" else name


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def amount(text: str) -> float:
    if not _number(text) >= 0:
        raise argparse.ArgumentTypeError(f"needs a number, zero or more, not '{text}'")
    return float(text)


def positive(text: str) -> float:
    if not 0 < _number(text) < 1e12:
        raise argparse.ArgumentTypeError(f"needs a positive number, not '{text}'")
    return float(text)


def whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"needs a whole number, not '{text}'") from None


def seed(text: str) -> int | str:
    try:
        return text if text == "?" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"needs a whole number or ?, not '{text}'") from None


def encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        message = f"needs an encoding such as utf-8, utf-16 or cp1252, not '{name}'"
        raise argparse.ArgumentTypeError(message) from None
    return name


def setting(text: str) -> str:
    if "=" not in text[1:]:
        raise argparse.ArgumentTypeError(f"needs NAME=VALUE, not '{text}'")
    return text


def solver_option(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key and equals):
        raise argparse.ArgumentTypeError(f"needs KEY=VALUE, not '{text}'")
    return key.strip(), value
