"""Finding named columns of numbers in a table, however it was saved."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from engine._core.checks import Floats
from engine._files.headers import THICKNESS, Column, column_unit, match
from engine._files.numbers import decimal_mark, is_number, plain, printed_step
from engine._files.sheets import Row, Sheet, sheets
from engine._files.text import shown
from engine._files.units import Unit, find_unit

#: The columns that make one kind of table.
Layout = tuple[Column, ...]

_HEADER_WITHIN = 200
_SAMPLE = 2000
_COMMENT = ("#", "%", "//")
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


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    layout: Layout
    #: The heading's row, or -1 for a table of bare numbers.
    row: int
    cells: list[str]
    places: tuple[int, ...]
    units: tuple[str, ...]


def read_table(content: bytes, layouts: Sequence[Layout]) -> Table:
    """Read the first of `layouts` whose columns the file has."""
    header = _find_header(sheets(content), layouts)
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
    if THICKNESS in header.layout and not is_number((own := cells[header.layout.index(THICKNESS)])[-1]):
        own[-1] = "0"  # the half-space has no thickness: people leave it blank, or write "inf"
    mark = decimal_mark(chain.from_iterable(map(_sample, cells)))
    columns = []
    for column, texts, spelling in zip(header.layout, cells, spellings, strict=True):
        unit = column_unit(spelling, column)
        columns.append(_numbers(column, texts, rows, mark, unit))
        if unit and unit.size != 1:
            remarks.append(f"Converted {column.name} from {unit.name}.")
    return Table(header.layout, tuple(columns), rows, header.cells, tuple(remarks))


def _find_header(candidates: list[Sheet], layouts: Sequence[Layout]) -> _Header:
    starts = [(sheet, _start(sheet)) for sheet in candidates]
    found = [header for sheet, rows in starts for header in _headers(sheet, rows, layouts)]
    if found:
        # A title may happen to hold the columns' names; the true headings have numbers under them.
        return next((header for header in found if _leads_numbers(header)), found[0])
    for sheet, rows in starts:
        rows = [row for row in rows if not row[1][0].lstrip().startswith(_COMMENT)]  # noqa: PLW2901
        if rows and all(map(is_number, first := _trimmed(rows[0][1]))):
            fitting = [layout for layout in layouts if len(layout) == len(first)]
            if len(fitting) == 1:
                return _Header(sheet, fitting[0], -1, first, tuple(range(len(first))), ("",) * len(first))
    raise ValueError(_no_header(starts, layouts))


def _start(sheet: Sheet) -> list[Row]:
    """Return the first rows that hold anything. A wrong separator may fail on the way, which is no fault."""
    rows: list[Row] = []
    with suppress(ValueError):
        rows.extend(islice((row for row in sheet.rows() if "".join(row[1]).strip()), _HEADER_WITHIN))
    return rows


def _headers(sheet: Sheet, rows: list[Row], layouts: Sequence[Layout]) -> Iterator[_Header]:
    for number, cells in rows:
        words = [(place, cell) for place, cell in enumerate(cells[:500]) if not is_number(cell)]
        for layout in layouts:
            matches = [_matches(words, column) for column in layout]
            if not all(matches):
                continue
            for column, (best, *others) in zip(layout, matches, strict=True):
                if others and others[0][0] == best[0]:
                    first, second = shown(cells[best[1]]), shown(cells[others[0][1]])
                    raise ValueError(
                        f"row {number}: both '{first}' and '{second}' could be the column {column.name}; "
                        "rename or remove one"
                    )
            _, places, units = zip(*(found[0] for found in matches), strict=True)
            yield _Header(sheet, layout, number, cells, places, units)


def _matches(words: list[tuple[int, str]], column: Column) -> list[tuple[int, int, str]]:
    """Return (rank, place, unit) for each heading that names `column`, the best first."""
    return sorted((found[0], place, found[1]) for place, cell in words if (found := match(cell, column)))


def _leads_numbers(header: _Header) -> bool:
    below = [cells for number, cells in _start(header.sheet) if number > header.row][:3]
    return any(
        len(cells) > max(header.places)
        and all(is_number(cells[place]) for place in header.places)
        and not (header.sheet.blanks and len(cells) != len(header.cells))
        for cells in below
    )


def _no_header(starts: list[tuple[Sheet, list[Row]]], layouts: Sequence[Layout]) -> str:
    wanted = "; or ".join(", ".join(column.name for column in layout) for layout in layouts)
    best, hint = 0, ""
    for number, cells in chain.from_iterable(rows for _, rows in starts):
        words = [(place, cell) for place, cell in enumerate(cells[:500]) if not is_number(cell)]
        for layout in layouts:
            missing = [column.name for column in layout if not _matches(words, column)]
            if len(layout) - len(missing) > best:
                best = len(layout) - len(missing)
                hint = f"row {number} ({shown(', '.join(cells), 70)}) has no column {' or '.join(missing)}. "
    return f"{hint or 'no row names the columns. '}The table needs the headings {wanted}"


def _body(header: _Header, remarks: list[str]) -> tuple[list[int], list[list[str]]]:
    """Return the numbers of the rows that hold data, and the wanted cells column by column."""
    rows: list[int] = []
    flat: list[str] = []
    width, places = len(_trimmed(header.cells)), header.places
    for number, cells in header.sheet.rows():
        if number <= header.row:
            continue
        # Most rows are whole and start with a digit; only the others need a closer look.
        if len(cells) != width or not cells[0][:1].isdigit():
            if _is_no_data(cells, header):
                continue
            if any(map(_TOTAL.fullmatch, cells)):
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


def _is_no_data(cells: list[str], header: _Header) -> bool:
    """Recognise empty rows, comments, ruled lines and the headings over again."""
    line = "".join(cells).strip()
    if not line.strip("-=_+|: ") or cells == header.cells:
        return True
    wanted = [cells[place].strip() for place in header.places if place < len(cells)]
    if cells[0].lstrip().startswith(_COMMENT):
        # In an extra first column, "#3" is a label; elsewhere the sign starts a comment.
        label = 0 not in header.places and len(cells) == len(header.cells)
        return not re.match(r"#(N/A|[A-Z/0]+[!?])", line) and not (label and all(map(is_number, wanted)))
    return not any(wanted) and not any(map(is_number, cells))


def _fitted(number: int, cells: list[str], header: _Header, width: int) -> list[str]:
    """Return a row as wide as the headings, or refuse it if its cells may have shifted."""
    cells = _trimmed(cells)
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
    units = [find_unit(cell, column.quantity) for cell, column in zip(cells, layout, strict=True)]
    return any(units) and not any(map(is_number, cells))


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
    return Numbers(values / whole if abs(whole * size - 1) < 1e-12 else values * size, step * size, unit)


def _sample(texts: list[str]) -> list[str]:
    return texts[:: 1 + len(texts) // _SAMPLE] + texts[-1:]


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((n + 1 for n, cell in enumerate(cells) if cell.strip()), default=0)]
