"""Short reprs for a terminal, and tables for a notebook."""

from collections.abc import Iterable, Mapping
from html import escape

import numpy as np
from numpy.typing import ArrayLike

_MOST_ENTRIES, _MOST_ROWS = 8, 14


def short_list(values: ArrayLike) -> str:
    """Return a vector as Python writes a list: with every digit if it is short, or else its rounded ends.

    >>> short_list([1, 0.5]), short_list(np.arange(100) / 3)
    ('[1.0, 0.5]', '[0, 0.3333, 0.6667, ..., 32.67, 33]')
    """
    vector = np.asarray(values)
    if len(vector) <= _MOST_ENTRIES:
        return repr(vector.tolist())
    first, last = ([_cell(value, 4) for value in part.tolist()] for part in (vector[:3], vector[-2:]))
    return f"[{', '.join([*first, '...', *last])}]"


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, in the plural where that is due.

    >>> counted(1, "row"), counted(2000, "row")
    ('1 row', '2,000 rows')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def html_table(
    title: str,
    columns: Mapping[str, ArrayLike],
    units: Mapping[str, str] | None = None,
    notes: Iterable[str] = (),
) -> str:
    """Return what `_repr_html_` shows: a title, columns of equal length, and notes. All text is escaped.

    A long table shows its first and last rows.
    """
    arrays = [np.asarray(values) for values in columns.values()]
    count, half = len(arrays[0]) if arrays else 0, _MOST_ROWS // 2 - 1
    names = [f"{name} ({units[name]})" if units and name in units else name for name in columns]

    def row(n: int) -> str:
        return _row("td", [str(n), *(_cell(array[n : n + 1].tolist()[0], 6) for array in arrays)])

    if count <= _MOST_ROWS:
        rows = [*map(row, range(count))]
    else:
        gap = _row("td", ["⋮"] * (len(arrays) + 1))
        rows = [*map(row, range(half)), gap, *map(row, range(count - half, count))]
    table = f"<table><thead>{_row('th', ['', *names])}</thead><tbody>{''.join(rows)}</tbody></table>"
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f"<div><b>{escape(title)}</b>{table if arrays else ''}{f'<ul>{items}</ul>' if items else ''}</div>"


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _cell(value: object, digits: int) -> str:
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
