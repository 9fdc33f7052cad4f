"""Helpers that the tests share."""

import os

import pytest


def unavailable(reason):
    """Skip a test that needs something this machine lacks. In CI, fail it."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason} CI may not skip this test.", pytrace=False)
    pytest.skip(reason)
