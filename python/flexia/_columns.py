"""Converts a pandas, Polars or Arrow column to Python values, without importing any of those packages."""

from collections.abc import Iterable
from datetime import date, time
from numbers import Number


def cells(texts: Iterable[object]) -> Iterable[object]:
    """Converts a column to a list, with numbers and dates as strings. Any other iterable is returned unchanged."""
    to_list = getattr(texts, "to_list", None) or getattr(texts, "to_pylist", None)
    if to_list is None:
        return texts
    return [value if type(value) is str else _cell(value) for value in to_list()]


def _cell(value: object) -> object:
    """Converts a number or date to a string, since a spreadsheet stores a text such as "5" as a number.

    NaN and NaT, which are not equal to themselves, are missing values and are returned unchanged.
    """
    return str(value) if isinstance(value, Number | date | time) and value == value else value
