"""str2time and time2str: seconds since 1970 in UTC, with English names whatever the locale."""

import datetime
import math
import re

from mathprog.evaluate.failures import Failure
from mathprog.symbols import as_text

_EPOCH = datetime.datetime(1970, 1, 1)
_EARLIEST, _LATEST = -62_135_596_800, 64_092_211_199
_MONTHS = ("January", "February", "March", "April", "May", "June", "July", "August")
_MONTHS += ("September", "October", "November", "December")  # type: ignore[assignment]
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_NUMBERS = {
    "d": ("day", 2, 1, 31),
    "H": ("hour", 2, 0, 23),
    "m": ("month", 2, 1, 12),
    "M": ("minute", 2, 0, 59),
    "S": ("second", 2, 0, 60),
    "y": ("year", 2, 0, 99),
    "Y": ("year", 4, 1, 4000),
}
"""For each specifier: its field, its most digits, and its least and greatest value."""
_SPECIFIER = re.compile("%(.?)", re.DOTALL)
_ZONE = re.compile(r"Z|([-+])([01][0-9]|2[0-3])(?::?([0-5][0-9])|(?![:0-9]))")


def _read_field(specifier: str, text: str) -> tuple[str, int, int] | str:
    """The field at the start of the text, its value and its length; or what was expected there."""
    if specifier in _NUMBERS:
        field, width, least, greatest = _NUMBERS[specifier]
        digits = re.match(f"[0-9]{{1,{width}}}", text)
        if not digits or not least <= int(digits[0]) <= greatest:
            return f"the {field}, from {least} to {greatest},"
        value = int(digits[0])
        return field, value + (0 if specifier != "y" else 1900 if value >= 69 else 2000), digits.end()
    if specifier == "z":
        zone = _ZONE.match(text)
        if not zone:
            return "a time zone such as Z or +01:00"
        minutes = 60 * int(zone[2] or 0) + int(zone[3] or 0)
        return "time zone", -minutes if zone[1] == "-" else minutes, zone.end()
    for month, name in enumerate(_MONTHS, 1):
        for length in range(len(name), 2, -1):
            if text[:length].lower() == name[:length].lower():
                return "month", month, length
    return "the name of a month"


def string_to_time(text: str, pattern: str) -> float:
    def fail(cause: str) -> Failure:
        return Failure(f"str2time cannot read {text!r} as {pattern!r}: {cause}")

    fields: dict[str, int] = {}
    rest = text
    for item in re.findall("%.?|[^ ]", pattern, re.DOTALL):
        is_literal = item == "%%" or item[0] != "%"
        rest = rest if is_literal else rest.lstrip(" ")
        place = f"at {rest!r}" if rest else "at the end"
        if is_literal:
            if not rest.startswith(item[0]):
                raise fail(f"expected {item[0]!r} {place}")
            rest = rest[1:]
            continue
        if item[1:] not in (*_NUMBERS, "b", "h", "z"):
            raise fail(f"{item} is not one of %b %d %h %H %m %M %S %y %Y %z")
        found = _read_field(item[1], rest)
        if isinstance(found, str):
            raise fail(f"expected {found} {place}")
        field, value, length = found
        if field in fields:
            raise fail(f"the {field} is given twice")
        fields[field], rest = value, rest[length:]
    try:
        date = datetime.datetime(fields.get("year", 1970), fields.get("month", 1), fields.get("day", 1))
    except ValueError:
        raise fail("that month has no such day") from None
    minutes = 60 * fields.get("hour", 0) + fields.get("minute", 0) - fields.get("time zone", 0)
    return (date - _EPOCH).total_seconds() + 60 * minutes + fields.get("second", 0)


def _specifiers(time: datetime.datetime) -> dict[str, str]:
    week_year, week, weekday = time.isocalendar()
    day_of_year = time.timetuple().tm_yday
    month, hour = _MONTHS[time.month - 1], (time.hour - 1) % 12 + 1
    two_digits = {
        "C": time.year // 100,
        "d": time.day,
        "g": week_year % 100,
        "H": time.hour,
        "I": hour,
        "m": time.month,
        "M": time.minute,
        "S": time.second,
        "U": (day_of_year + 6 - weekday % 7) // 7,
        "V": week,
        "W": (day_of_year + 7 - weekday) // 7,
        "y": time.year % 100,
    }
    return {specifier: f"{value:02}" for specifier, value in two_digits.items()} | {
        "a": _WEEKDAYS[weekday - 1][:3],
        "A": _WEEKDAYS[weekday - 1],
        "b": month[:3],
        "B": month,
        "D": f"{time.month:02}/{time.day:02}/{time.year % 100:02}",
        "e": f"{time.day:2}",
        "F": time.date().isoformat(),
        "G": f"{week_year:04}",
        "h": month[:3],
        "j": f"{day_of_year:03}",
        "k": f"{time.hour:2}",
        "l": f"{hour:2}",
        "p": "AM" if time.hour < 12 else "PM",
        "P": "am" if time.hour < 12 else "pm",
        "R": time.time().isoformat("minutes"),
        "T": time.time().isoformat(),
        "u": str(weekday),
        "w": str(weekday % 7),
        "Y": f"{time.year:04}",
        "%": "%",
    }


def time_to_string(seconds: float, pattern: str) -> str:
    if not _EARLIEST <= seconds <= _LATEST:
        raise Failure(f"time2str needs a time in the years 1 to 4000, which {as_text(seconds)} is not")
    specifiers = _specifiers(_EPOCH + datetime.timedelta(seconds=math.floor(seconds + 0.5)))
    try:
        return _SPECIFIER.sub(lambda match: specifiers[match[1]], pattern)
    except KeyError as unknown:
        raise Failure(f"time2str does not know the specifier %{unknown.args[0]}") from None
