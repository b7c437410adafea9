"""The one exception that the model raises for bad input."""


class ProblemError(ValueError):
    """A problem, sequence or setting that the model cannot accept. The message says why."""
