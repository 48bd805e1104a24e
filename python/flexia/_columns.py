"""Columns of pandas, Polars and Arrow as texts. None of those packages is imported."""

from collections.abc import Iterable
from datetime import date, time
from numbers import Number


def cells(texts: Iterable[object]) -> Iterable[object]:
    """The values of a column as Python's own, with numbers and dates as text. Any other iterable stays as it is."""
    to_list = getattr(texts, "to_list", None) or getattr(texts, "to_pylist", None)
    if to_list is None:
        return texts
    return [value if type(value) is str else _cell(value) for value in to_list()]


def _cell(value: object) -> object:
    """A spreadsheet stores a review that says only "5" as a number. NaN and NaT differ from themselves, and stay."""
    return str(value) if isinstance(value, Number | date | time) and value == value else value
