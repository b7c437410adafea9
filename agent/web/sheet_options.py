"""The options for reading an uploaded sheet, from the request's query. They are named as the flags are."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from werkzeug.datastructures import MultiDict

from agent.errors import InputError
from agent.files.option_values import parse_names, parse_pairs, parse_spread
from agent.files.sheet import options
from agent.files.sheet.options import SheetOptions

_CHOICES = {
    "rows": options.LAYOUTS,
    "hidden-rows": options.HIDDEN_ROWS,
    "time-unit": tuple(options.MINUTES_PER_UNIT),
    "colon-times": options.COLON_TIMES,
    "date-order": options.DATE_ORDERS,
    "decimal": tuple(options.DECIMAL_MARKS),
}
_PARSERS: dict[str, Callable[[str], Any]] = {
    "ignore": lambda text: tuple(parse_names(text)),
    "keep": lambda text: tuple(parse_names(text)),
    "map": lambda text: tuple(parse_pairs(text)),
    "spread": parse_spread,
    "empty-is-zero": bool,
    "number-repeats": bool,
}


def sheet_options(query: MultiDict[str, str]) -> SheetOptions:
    flags = {field.name: field.name.replace("_", "-") for field in fields(SheetOptions)}
    return SheetOptions(
        **{name: _value(flag, query[flag]) for name, flag in flags.items() if query.get(flag)}
    )


def _value(flag: str, text: str) -> Any:
    if flag in _CHOICES and text not in _CHOICES[flag]:
        raise InputError(f"--{flag} must be one of {', '.join(_CHOICES[flag])}")
    try:
        return _PARSERS.get(flag, str)(text)
    except ValueError as error:
        raise InputError(f"--{flag}: {error}") from None
