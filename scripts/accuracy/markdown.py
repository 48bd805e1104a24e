"""Formats Markdown tables, and inserts them between their marker comments in a page."""

from collections.abc import Iterable, Sequence

from .runner import MeasurementError

Cell = str | int | float


def _shown(cell: Cell, decimals: int) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:,}" if isinstance(cell, int) else f"{cell:.{decimals}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[Cell]], decimals: int = 2) -> str:
    """A table whose columns of numbers are aligned right."""
    body = list(rows)
    rule = "".join("---|" if isinstance(cell, str) else "--:|" for cell in body[0])
    head, *lines = (f"| {' | '.join(_shown(cell, decimals) for cell in row)} |\n" for row in [header, *body])
    return f"{head}|{rule}\n{''.join(lines)}"


def with_table(page: str, name: str, text: str) -> str:
    """Returns the page with everything between the two markers of the table `name` replaced by `text`."""
    start, end = f"<!-- table: {name} -->\n", f"<!-- /table: {name} -->\n"
    before, _, rest = page.partition(start)
    _, found, after = rest.partition(end)
    if not found or page.count(start) > 1:
        raise MeasurementError(f"expected one line {start.strip()} and then {end.strip()}")
    return f"{before}{start}\n{text}\n{end}{after}"
