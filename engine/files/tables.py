"""Finding named columns of numbers in a table, however it was saved."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from engine.core import Floats, check_vector
from engine.files.headers import BASE, THICKNESS, TOP, Column, column_unit
from engine.files.layouts import COMMENT, Header, Layout, find_header, trimmed
from engine.files.numbers import decimal_mark, is_number, plain, printed_step
from engine.files.sheets import UNCOMPUTED, as_sheets, sheets, uncomputed_error
from engine.files.text import shown
from engine.files.units import Unit, find_unit

_SAMPLE = 2000
_WITH_UNIT = re.compile(r"(.*?\d)\s*((?:[^\W\d]|%).*)")
_TOTAL = re.compile(r"\s*(grand )?(totals?|sum|mean|average)\s*:?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Numbers:
    """A column's values and the step to which they were printed, in SI if it states a `unit`."""

    values: Floats
    step: float
    unit: Unit | None


@dataclass(frozen=True)
class Table:
    """The columns of one `layout`, with each row's number in the file and all of the file's headings."""

    layout: Layout
    columns: tuple[Numbers, ...]
    rows: list[int]
    headings: list[str]
    remarks: tuple[str, ...]
    #: The heading of each of the layout's columns.
    names: tuple[str, ...] = ()

    def place(self, n: int) -> str:
        """Say where entry `n` stands in the file, to begin a message."""
        return f"row {self.rows[n]}: " if self.rows else ""


def read_table(content: bytes, layouts: Sequence[Layout]) -> Table:
    """Read the first of `layouts` whose columns the file has."""
    source = sheets(content)
    if isinstance(source, dict):
        return _json_table(source, layouts)
    header = find_header(source, layouts)
    names = [column.name for column in header.layout]
    remarks = [f"Read the sheet '{header.sheet.name}'."] if header.sheet.name else []
    if header.row < 0:
        remarks.append(f"The table has no headings; its columns were read as {', '.join(names)}.")
    rows, cells = _body(header, remarks)
    spellings = header.units
    if rows and _is_unit_row([column[0] for column in cells], header.layout):
        spellings = tuple(column.pop(0) or unit for column, unit in zip(cells, header.units, strict=True))
        del rows[0]
    if not rows:
        raise ValueError(f"the table has the headings {', '.join(names)}, but no rows under them")
    _close_half_space(header.layout, cells)
    spellings = tuple(map(_take_units, header.layout, cells, spellings))
    if header.layout[:2] == (TOP, BASE):  # one unit serves both
        spellings = (spellings[0] or spellings[1], spellings[1] or spellings[0], *spellings[2:])
    mark = decimal_mark(chain.from_iterable(map(_sample, cells)))
    columns = []
    for column, texts, spelling in zip(header.layout, cells, spellings, strict=True):
        unit = column_unit(spelling, column)
        columns.append(_numbers(column, texts, rows, mark, unit))
        if unit and unit.size != 1:
            remarks.append(f"Converted {column.name} from {unit.name}.")
    headings = names if header.row < 0 else [shown(header.cells[place]) for place in header.places]
    return Table(header.layout, tuple(columns), rows, header.cells, tuple(remarks), tuple(headings))


def _close_half_space(layout: Layout, cells: list[list[str]]) -> None:
    """Give the half-space no thickness where people leave its thickness or base blank, or write "inf"."""
    for column, texts in zip(layout, cells, strict=True):
        if column in (THICKNESS, BASE) and not re.search(r"\d", texts[-1]):
            top = cells[0][-1] if TOP in layout else texts[max(len(texts) - 2, 0)]
            texts[-1] = top if column == BASE else "0"


def _json_table(document: dict[str, Any], layouts: Sequence[Layout]) -> Table:
    """Take the lists under the keys that name a layout's columns. JSON has no rows to name in a message."""
    keys = list(document)
    header = find_header(as_sheets(document), layouts)
    columns = []
    for column, place, spelling in zip(header.layout, header.places, header.units, strict=True):
        values = check_vector(column.name, document[keys[place]])
        if not len(values):
            raise ValueError(f"the list {column.name} is empty")
        columns.append(
            _numbers(column, list(map(repr, values.tolist())), [], ".", column_unit(spelling, column))
        )
    return Table(header.layout, tuple(columns), [], keys, (), tuple(shown(keys[n]) for n in header.places))


def _body(header: Header, remarks: list[str]) -> tuple[list[int], list[list[str]]]:
    """Return the numbers of the rows that hold data, and the wanted cells column by column."""
    rows: list[int] = []
    flat: list[str] = []
    width, places = len(trimmed(header.cells)), header.places
    for number, cells in header.sheet.rows():
        if number <= header.row:
            continue
        if header.sheet.gridded and UNCOMPUTED in cells:
            for column, place in zip(header.layout, places, strict=True):
                if cells[place : place + 1] == [UNCOMPUTED]:
                    raise uncomputed_error(number, column.name)
        # Most rows are whole and start with a digit; only the others need a closer look.
        if len(cells) != width or not cells[0][:1].isdigit():
            if _is_no_data(cells, header):
                continue
            if is_summary(cells):
                remarks.append(f"Left out row {number}, a summary.")
                continue
            cells = _fitted(number, cells, header, width)  # noqa: PLW2901
        rows.append(number)
        flat.extend([cells[place] for place in places])
    columns = [flat[n :: len(places)] for n in range(len(places))]
    while len(rows) > 1 and _is_note([column[-1] for column in columns]):
        remarks.append(f"Left out row {rows.pop()}, a note under the table.")
        columns = [column[:-1] for column in columns]
    return rows, columns


def is_summary(cells: list[str]) -> bool:
    """Recognise a row of totals or means."""
    return any(map(_TOTAL.fullmatch, cells))


def _is_no_data(cells: list[str], header: Header) -> bool:
    """Recognise empty rows, comments, ruled lines and the headings over again."""
    line = "".join(cells).strip()
    if not line.strip("-=_+|: ") or cells == header.cells:
        return True
    wanted = [cells[place].strip() for place in header.places if place < len(cells)]
    if cells[0].lstrip().startswith(COMMENT):
        # In an extra first column, "#3" is a label; elsewhere the sign starts a comment.
        label = 0 not in header.places and len(cells) == len(header.cells)
        return not re.match(r"#(N/A|[A-Z/0]+[!?])", line) and not (label and all(map(is_number, wanted)))
    return not any(wanted) and not any(map(is_number, cells))


def _fitted(number: int, cells: list[str], header: Header, width: int) -> list[str]:
    """Return a row as wide as the headings, or refuse it if its cells may have shifted."""
    cells = trimmed(cells)
    if any(map(is_number, cells[width:])):
        raise ValueError(
            f"row {number} has {len(cells)} cells, but the table has {width} columns; "
            "if it holds decimal commas, separate the cells with semicolons"
        )
    if header.sheet.blanks and len(cells) != width and any(map(is_number, cells)):
        if header.layout[0] == THICKNESS and header.places == (0, 1, 2) and (len(cells), width) == (2, 3):
            return ["", *cells]
        if not all(place < len(cells) for place in header.places) or max(header.places) >= len(header.places):
            raise ValueError(f"row {number} has {len(cells)} cells, but the table has {width} columns")
    return cells + [""] * (width - len(cells))


def _is_note(cells: list[str]) -> bool:
    """Recognise words under a table. A missing value such as "NaN" or "n/a" is not a note."""
    words = " ".join(cells)
    return not any(map(is_number, cells)) and bool(re.search(r"(?!null|none|inf)\b[^\W\d]{4}", words.lower()))


def _is_unit_row(cells: list[str], layout: Layout) -> bool:
    units = [find_unit(cell, *column.quantities) for cell, column in zip(cells, layout, strict=True)]
    return any(units) and not any(map(is_number, cells))


def _take_units(column: Column, texts: list[str], stated: str) -> str:
    """Strip the unit from cells such as "240 m", if the whole column agrees on it. Return the unit."""
    first = _WITH_UNIT.fullmatch(texts[0][:80].strip())
    unit = find_unit(first[2], *column.quantities) if first else None
    if first is None or unit is None or (stated and unit != find_unit(stated, *column.quantities)):
        return stated
    if not stated and not all(text.strip().endswith(first[2]) or text == "0" for text in texts):
        return stated
    texts[:] = [text.strip().removesuffix(first[2]) for text in texts]
    return first[2]


def _numbers(column: Column, texts: list[str], rows: list[int], mark: str, unit: Unit | None) -> Numbers:
    values = None
    if mark != "," and "_" not in "".join(texts):
        with suppress(ValueError):
            values = np.array(list(map(float, texts)))
    if values is None or not np.isfinite(values).all():
        values = np.empty(len(texts))
        for n, text in enumerate(texts):
            try:
                values[n] = float(plain(text, mark))
            except ValueError as error:
                fault = f"'{shown(text)}' {error}" if text.strip() else "is missing"
                raise ValueError(f"row {rows[n]}: {column.name} {fault}") from None
    step, size = printed_step([plain(text, mark) for text in _sample(texts)]), unit.size if unit else 1.0
    # 1/1000 is not a float, so dividing by 1000 is nearer to the true value than multiplying.
    whole = round(1 / size)
    with np.errstate(over="ignore"):  # the model's checks name the entry that overflowed
        return Numbers(values / whole if abs(whole * size - 1) < 1e-12 else values * size, step * size, unit)


def _sample(texts: list[str]) -> list[str]:
    return texts[:: 1 + len(texts) // _SAMPLE] + texts[-1:]
