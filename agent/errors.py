"""Failures that are reported as a message instead of a traceback."""


class InputError(Exception):
    """A file, flag, setting or message is wrong. The text names the place and the cause."""


class ServiceError(Exception):
    """The store, the broker or the agent cannot do its job. The text says what to check."""
