"""Failures that are reported as a message instead of a traceback."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class InputError(Exception):
    """A file, flag, setting or message is wrong. The text names the place and the cause."""


class ServiceError(Exception):
    """The store, the broker or the agent cannot do its job. The text says what to check."""


class Fault(NamedTuple):
    """One thing wrong with a message. `field` is a path such as `blocks[2].due`, or empty for the whole."""

    field: str
    cause: str

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}" if self.field else self.cause


class Refusal(InputError):
    """Why a message is rejected, field by field, so that a form can show each fault in its place."""

    def __init__(self, field: str, cause: str, others: Iterable[Fault] = ()) -> None:
        self.faults = (Fault(field, cause), *others)
        super().__init__("; ".join(map(str, self.faults)))

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        first, *others = faults
        return cls(first.field, first.cause, others)
