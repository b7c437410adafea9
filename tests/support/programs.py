"""System packages that some tests need."""

import os
import shutil

import pytest


def require(program, package=None):
    """The program's path. Without it the test is skipped, which CI counts as a failure."""
    path = shutil.which(program, path=f"{os.environ.get('PATH', '')}:/usr/sbin:/usr/local/sbin")
    if path is None:
        pytest.skip(f"needs {program}, from the system package {package or program}")
    return path
