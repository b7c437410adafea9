"""The command line, run in this process."""

import io
import os
from contextlib import redirect_stdout
from unittest import mock

import structlog

from agent.cli.main import main


def output_of(*words, environment=()):
    logging = structlog.get_config()
    try:
        with mock.patch.dict(os.environ, environment), redirect_stdout(io.StringIO()) as output:
            status = main([str(word) for word in words])
    finally:
        structlog.configure(**logging)
    assert status == 0, f"panelline {words} ended with status {status}"
    return output.getvalue()
