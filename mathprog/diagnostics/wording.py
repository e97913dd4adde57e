"""A count with its noun, which takes a plain s in the plural."""


def counted(count: int, noun: str) -> str:
    """For a sentence: no rows, 1 row, 2 rows."""
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def tallied(count: int, noun: str) -> str:
    """For a size: 0 rows, 1 row, 2,000 rows."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
