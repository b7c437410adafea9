"""The flags that say how to read a sheet. Each is a field of `SheetOptions`."""

import argparse
from collections.abc import Callable
from dataclasses import fields

from agent.files.option_values import parse_names, parse_pairs, parse_spread
from agent.files.sheet import options
from agent.files.sheet.options import SheetOptions


def add_sheet_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a sheet").add_argument
    add("--sheet", metavar="NAME", help="the worksheet or benchmark instance, if several hold blocks")
    add("--encoding", metavar="NAME", help="of a CSV file, if it cannot be told: gbk, cp949, cp932 ...")
    add("--rows", choices=options.LAYOUTS, help="what each row is, if the sheet does not show it")
    add("--id-column", metavar="NAMES", help="the column of block ids, several to join, or none (block)")
    add("--number-repeats", action="store_true", help="tell rows with one id apart as A1, A1#2 and so on")
    for name, meaning in (
        ("--ignore", "columns or blocks to leave out, with commas between"),
        ("--keep", "columns that are stations and rows that are blocks, whatever they look like"),
    ):
        add(name, action="extend", type=parse_names, default=[], metavar="NAMES", help=meaning)
    add(
        "--map",
        action="extend",
        type=_explained(parse_pairs),
        default=[],
        metavar="NAME=NAME",
        help="read a column as a station or a field, as in 'Plate cutting=cutting' or Termin=due",
    )
    add("--hidden-rows", choices=options.HIDDEN_ROWS, help="rows that are hidden or struck through (skip)")
    add("--order-by", metavar="NAME", help="the column that gives the blocks' order, or rows (rows)")
    add("--time-unit", choices=options.MINUTES_PER_UNIT, help="of the sheet's numbers (minutes)")
    add("--colon-times", choices=options.COLON_TIMES, help="what a time such as 1:30 means")
    add("--empty-is-zero", action="store_true", help="read an empty station time as 0")
    add(
        "--spread",
        type=_explained(parse_spread),
        metavar="PERCENT",
        help="widen single times by 10%%, or down and up by 5%%,20%%",
    )
    add("--date-order", choices=options.DATE_ORDERS, help="of dates such as 01/02/2027")
    add("--decimal", choices=options.DECIMAL_MARKS, help="the decimal mark in numbers such as 1,250")


def sheet_options(args: argparse.Namespace) -> SheetOptions:
    given = {field.name: getattr(args, field.name) for field in fields(SheetOptions)}
    given.update((name, tuple(given[name])) for name in ("ignore", "keep", "map"))
    return SheetOptions(**given)


def _explained(parse: Callable[[str], object]) -> Callable[[str], object]:
    """argparse shows the words of its own kind of error only."""

    def parse_flag(text: str) -> object:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse_flag
