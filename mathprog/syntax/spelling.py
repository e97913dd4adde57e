"""Guesses which name or keyword of a model was meant.

These are few, so a likeness will do. `diagnostics.spelling` counts slips, among any number of symbols.
"""

import difflib
from collections.abc import Iterable


def nearest(word: str, candidates: Iterable[str]) -> str | None:
    by_lower_case = {candidate.lower(): candidate for candidate in candidates if candidate != word}
    lower = word.lower()[:200]
    # Letters typed in the wrong order score badly in a short word.
    shuffled = [each for each in by_lower_case if len(each) > 2 and sorted(each) == sorted(lower)]
    matches = difflib.get_close_matches(lower, by_lower_case, n=1, cutoff=0.7) or shuffled
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str]) -> str | None:
    match = nearest(word, candidates)
    return f"did you mean `{match}`?" if match else None
