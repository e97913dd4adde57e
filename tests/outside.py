"""For tests that need a program or a server from outside the project."""

import os

import pytest


def require(available, reason):
    """Skip without it; CI installs everything, so there its absence is a failure."""
    if not available:
        (pytest.fail if os.environ.get("MATHPROG_CI") else pytest.skip)(reason)
