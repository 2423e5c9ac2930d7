"""Finding a table's headings under any titles, with whichever separator makes them appear."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from engine.files.headers import Column, match
from engine.files.numbers import is_number
from engine.files.sheets import Row, Sheet
from engine.files.text import shown

#: The columns that make one kind of table.
Layout = tuple[Column, ...]

COMMENT = ("#", "%", "//")
_HEADER_WITHIN = 200


@dataclass(frozen=True)
class Header:
    """Where the columns of a `layout` are: their `places` among the heading's `cells`, and their `units`."""

    sheet: Sheet
    layout: Layout
    #: The heading's row, or -1 for a table of bare numbers.
    row: int
    cells: list[str]
    places: tuple[int, ...]
    units: tuple[str, ...]
    doubt: str = ""


def find_header(candidates: list[Sheet], layouts: Sequence[Layout]) -> Header:
    """Find the row that names one of `layouts`; failing that, bare numbers that fit only one."""
    starts = [(sheet, first_rows(sheet)) for sheet in candidates]
    found = [header for sheet, rows in starts for header in _headers(sheet, rows, layouts)]
    found = [header for header in found if not _is_cut_wrongly(header, starts)]
    if found:
        # A title may happen to hold the columns' names; the true headings have numbers under them.
        header = next(filter(leads_numbers, found), found[0])
        if header.doubt:
            raise ValueError(f"in the headings, {header.doubt}; rename or remove one")
        return header
    for sheet, rows in starts:
        rows = [row for row in rows if not row[1][0].lstrip().startswith(COMMENT)]  # noqa: PLW2901
        if rows and all(map(is_number, first := trimmed(rows[0][1]))):
            fitting = [layout for layout in layouts if len(layout) == len(first) and layout[0].usual]
            if len(fitting) == 1:
                return Header(sheet, fitting[0], -1, first, tuple(range(len(first))), ("",) * len(first))
    raise ValueError(_no_header(starts, layouts))


def _is_cut_wrongly(header: Header, starts: list[tuple[Sheet, list[Row]]]) -> bool:
    """Recognise single words of longer headings, found by cutting a table with separators at its blanks."""
    if not header.sheet.blanks or leads_numbers(header):
        return False
    pairs = (
        [cells for number, cells in rows if number >= header.row][:2] for s, rows in starts if not s.blanks
    )
    return any(
        len(pair) == 2 and len(pair[0]) == len(pair[1]) > 1 and all(map(is_number, pair[1])) for pair in pairs
    )


def first_rows(sheet: Sheet) -> list[Row]:
    """Return the first rows that hold anything. A wrong separator may fail on the way, which is no fault."""
    rows: list[Row] = []
    with suppress(ValueError):
        rows.extend(islice((row for row in sheet.rows() if "".join(row[1]).strip()), _HEADER_WITHIN))
    return rows


def _headers(sheet: Sheet, rows: list[Row], layouts: Sequence[Layout]) -> Iterator[Header]:
    for number, cells in rows:
        words = [(place, cell) for place, cell in enumerate(cells[:500]) if not is_number(cell)]
        for layout in layouts:
            matches = [_matches(words, column) for column in layout]
            if not all(matches) or len({found[0][1] for found in matches}) < len(layout):
                continue
            _, places, units = zip(*(found[0] for found in matches), strict=True)
            doubts = [
                f"both '{shown(cells[found[0][1]])}' and '{shown(cells[found[1][1]])}' could be {column.name}"
                for column, found in zip(layout, matches, strict=True)
                if len(found) > 1 and found[0][0] == found[1][0]
            ]
            yield Header(sheet, layout, number, cells, places, units, "; ".join(doubts))


def _matches(words: list[tuple[int, str]], column: Column) -> list[tuple[int, int, str]]:
    """Return (rank, place, unit) for each heading that names `column`, the best first."""
    return sorted((found[0], place, found[1]) for place, cell in words if (found := match(cell, column)))


def leads_numbers(header: Header) -> bool:
    """Tell whether the wanted columns have numbers close under their headings."""
    below = [cells for number, cells in first_rows(header.sheet) if number > header.row][:3]
    return any(
        len(cells) > max(header.places)
        and all(is_number(cells[place]) for place in header.places)
        and not (header.sheet.blanks and len(cells) != len(header.cells))
        for cells in below
    )


def _no_header(starts: list[tuple[Sheet, list[Row]]], layouts: Sequence[Layout]) -> str:
    wanted = "; or ".join(
        ", ".join(column.name for column in layout) for layout in layouts if layout[0].usual
    )
    wanted = wanted.replace("thickness", "thickness or top")
    best, hint = (0, 0), ""
    separated = [
        rows
        for sheet, rows in starts
        if not sheet.blanks and any(len(cells) > 1 and all(map(is_number, cells)) for _, cells in rows)
    ]
    for number, cells in chain.from_iterable(separated or (rows for _, rows in starts)):
        words = [(place, cell) for place, cell in enumerate(cells[:500]) if not is_number(cell)]
        for layout in layouts:
            missing = [column.name for column in layout if not _matches(words, column)]
            if missing and (fit := (len(layout) - len(missing), -len(missing))) > best:
                best = fit
                place = f"row {number}" if number else "the JSON"
                other = "velocity" in missing and any("veloc" in cell.lower() for cell in cells)
                hint = f"{place} ({shown(', '.join(cells), 70)}) has no column {' or '.join(missing)}. "
                hint += "Only the P-wave velocity within each layer will do. " * other
    return f"{hint or 'no row names the columns. '}The table needs the headings {wanted}"


def trimmed(cells: list[str]) -> list[str]:
    """Return a row without its empty cells at the end."""
    return cells[: max((n + 1 for n, cell in enumerate(cells) if cell.strip()), default=0)]
