"""A well log in a table: CSV, text, xlsx or JSON with a depth or time, and a sonic or velocity."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from engine.core import Floats, counted, frozen
from engine.files.axes import named_kind
from engine.files.curves import Curve, DataSet, Well, floats, numbered
from engine.files.layouts import COMMENT, first_rows, trimmed
from engine.files.mnemonics import DENSITY, SONIC, match, other_quantity
from engine.files.numbers import decimal_mark, is_number, plain
from engine.files.remarks import WARNING, listed
from engine.files.sheets import UNCOMPUTED, Row, Sheet, sheets, uncomputed_error
from engine.files.tables import is_summary
from engine.files.text import shown
from engine.files.units import find_unit, with_slash

_QUANTITIES = ("length", "time", "slowness", "velocity", "density")
_BRACKETS = re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]\s*")
_BREAK = re.compile(r"\s+in\s+|_in_|[\s_,/.:]+|(?<=[a-z])(?=[A-Z])")
_VELOCITY = re.compile(r"(?i)vp?|vint|.*vel.*")
_WELL_NAME = re.compile(r"WELL[ _]?(NAME|ID)?|UWI|BOREHOLE")
_ROWS_A_PIECE, _WHOLE = 20_000, 2


@dataclass(frozen=True)
class _Headings:
    """The row of a `sheet` that names a log's columns, as curves without values."""

    sheet: Sheet
    row: int
    curves: list[Curve]
    #: 1 with an axis or a rock curve, `_WHOLE` with both, and one more with numbers under them.
    likeness: int


def is_log_table(content: bytes) -> bool:
    """Tell whether a table has a log's headings."""
    return any(headings.likeness >= _WHOLE for headings in _find(_sheets(content)))


def read_log_table(content: bytes) -> Well:
    """Read a table's columns as curves. Each sheet of a workbook that has a log's headings is a data set."""
    found = _find(_sheets(content))
    if not found:
        raise ValueError(
            "this is not a LAS file, and no row of it names a log's columns. A log table needs headings "
            "such as 'depth (m)', 'DT (us/ft)' or 'velocity (m/s)', and 'density (g/cm3)'"
        )
    remarks: list[str] = []
    # Only a workbook's sheets have names. The others are ways to cut one text.
    found = [headings for headings in found if headings.sheet.name] or found[:1]
    if found[0].sheet.name:
        remarks.append(f"Read the sheet{'s' * (len(found) > 1)} {listed(repr(h.sheet.name) for h in found)}.")
    sets = [_data_set(headings, remarks) for headings in found]
    if len(sets[0].curves[0].values) <= 30 and not any(find_unit(c.unit, "slowness") for c in sets[0].curves):
        remarks.append(
            "Each row was read as a sample of a log. If the rows are layers, name the axis 'top' or 'base'."
        )
    return Well("", numbered(sets), tuple(remarks), is_table=True)


def _sheets(content: bytes) -> list[Sheet]:
    source = sheets(content)
    if not isinstance(source, dict):
        return source
    columns: dict[str, Any] = {name: values for name, values in source.items() if isinstance(values, list)}
    if len({len(values) for values in columns.values()}) > 1:
        return []
    return [Sheet(lambda: enumerate(chain([list(columns)], _json_rows(columns)), start=1))]


def _json_rows(columns: dict[str, Any]) -> Iterator[list[str]]:
    return ([str(value) for value in row] for row in zip(*columns.values(), strict=True))


def _find(candidates: list[Sheet]) -> list[_Headings]:
    """Return the headings that are most like a log's, from each sheet that has as good ones."""
    found = []
    for sheet in candidates:
        rows = first_rows(sheet)
        each = (_headings(sheet, rows[n : n + 6]) for n in range(len(rows)))
        found += [max(each, key=lambda headings: headings.likeness)] if rows else []
    best = max((headings.likeness for headings in found), default=0)
    return [headings for headings in found if headings.likeness == best > 0]


def _headings(sheet: Sheet, rows: list[Row]) -> _Headings:
    """Take the first of `rows` for headings, and see how like a log's they are."""
    (last, cells), below = rows[0], [row for _, row in rows[1:]]
    names = trimmed(cells[:500])
    if len(names) < 2 or any(map(is_number, names)):
        return _Headings(sheet, last, [], 0)
    curves = list(map(_heading, names))
    if below and _is_unit_row(below[0]):
        curves, last = _with_units(curves, below[0], sheet.blanks), rows[1][0]
    axes = {place for place, curve in enumerate(curves) if named_kind(curve)}
    rock = {place for place, curve in enumerate(curves) if _is_rock(curve)} - axes
    fitting = [row for row in below if len(row) == len(names) or not sheet.blanks]
    numbers = {
        n for row in fitting for n, cell in enumerate(row[:500]) if _holds_number(_bare(cell, curves, n))
    }
    if axes and rock and (numbers & axes or not below):
        return _Headings(sheet, last, curves, _WHOLE + bool(below))
    return _Headings(sheet, last, curves, int(bool(numbers & (axes | rock))))


def _bare(cell: str, curves: list[Curve], place: int) -> str:
    """Return a cell without its column's unit, as in "240 m"."""
    return cell.strip().removesuffix(curves[place].unit) if place < len(curves) else cell


def _holds_number(cell: str) -> bool:
    return cell == UNCOMPUTED or is_number(cell)


def _is_rock(curve: Curve) -> bool:
    return any(match(curve, role) for role in (SONIC, DENSITY))


def _is_needed(curve: Curve) -> bool:
    return bool(named_kind(curve)) or _is_rock(curve)


def _heading(cell: str) -> Curve:
    """Split a heading into name and unit. Its words serve as the description."""
    text = unicodedata.normalize("NFKC", cell[:80]).strip().lstrip("#%/!").strip(" \t\"'*:")
    name, unit = text, ""
    if (bracketed := _BRACKETS.fullmatch(text)) and bracketed[1].strip():
        inside = bracketed[2].strip().removeprefix("in ")
        # "Depth (TVD)" and "Sonic (DT)" say more about the curve, and state no unit.
        known, about = find_unit(inside, *_QUANTITIES), Curve(inside, "", np.empty(0), inside)
        if known or not (named_kind(about) or _is_rock(about) or other_quantity(about, SONIC)):
            name, unit = bracketed[1].strip(" _,"), inside
    else:
        for gap in _BREAK.finditer(text):
            rest = text[gap.end() :]
            slashed = with_slash(rest) if _VELOCITY.fullmatch(text[: gap.start()]) else rest.replace("_", "/")
            spelled = next((s for s in (slashed, rest) if find_unit(s, *_QUANTITIES)), None)
            # DT_S is shear, and not in seconds.
            if spelled and (named_kind(Curve(text[: gap.start()], "", np.empty(0))) or len(spelled) > 2):
                name, unit = text[: gap.start()], spelled
                break
    description = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return Curve(shown(name) or "UNKNOWN", shown(unit), np.empty(0), shown(description, 80))


def _is_unit_row(cells: list[str]) -> bool:
    return not any(map(is_number, cells)) and any(find_unit(cell, *_QUANTITIES) for cell in cells[:500])


def _with_units(curves: list[Curve], cells: list[str], blanks: bool) -> list[Curve]:
    if blanks and len(cells) != len(curves):
        # Between blanks a missing unit leaves no trace, so the known ones go to the curves that need them.
        known = [cell for cell in cells if find_unit(cell.strip("#"), *_QUANTITIES)]
        if len(known) != sum(map(_is_needed, curves)):
            return curves
        cells = [known.pop(0) if _is_needed(curve) else "" for curve in curves]
    units = [shown(cell.strip(" #()[]-")) for cell in cells] + [""] * len(curves)
    return [replace(curve, unit=unit or curve.unit) for curve, unit in zip(curves, units, strict=False)]


def _data_set(headings: _Headings, remarks: list[str]) -> DataSet:
    columns = _only_numbers(headings) or _columns(headings, remarks)
    curves = (replace(c, values=frozen(values)) for c, values in zip(headings.curves, columns, strict=True))
    return DataSet(headings.sheet.name, tuple(curves))


def _only_numbers(headings: _Headings) -> list[Floats]:
    """Read a text that has only plain numbers and empty cells under its headings, or return nothing."""
    mark, lines = headings.sheet.separator, headings.sheet.text.split("\n", headings.row)
    body = f"\n{lines[-1].strip(chr(10))}\n" if len(lines) > headings.row else ""
    if not body.strip() or any(_WELL_NAME.fullmatch(curve.mnemonic) for curve in headings.curves):
        return []
    for empty in (mark * 2, mark * 2, f"{mark}\n", f"\n{mark}") if mark else ():
        body = body.replace(empty, f"{empty[0]}nan{empty[1]}")
    try:
        values = np.loadtxt(body.split("\n"), delimiter=mark, comments=None, ndmin=2)
    except ValueError:
        return []
    return list(values.T.copy()) if values.shape[1] == len(headings.curves) else []


def _columns(headings: _Headings, remarks: list[str]) -> list[Floats]:
    damaged: list[int] = []
    rows, mark = _whole_rows(headings, damaged), None
    needed = list(map(_is_needed, headings.curves))
    pieces: list[list[Floats]] = []
    wells: Counter[str] = Counter()
    while piece := list(islice(rows, _ROWS_A_PIECE)):
        numbers, columns = [number for number, _ in piece], list(zip(*(c for _, c in piece), strict=True))
        if mark is None:
            mark = decimal_mark(chain.from_iterable(column[:: 1 + len(column) // 300] for column in columns))
        pieces.append([])
        for curve, cells, strict in zip(headings.curves, columns, needed, strict=True):
            if strict and UNCOMPUTED in cells:
                raise uncomputed_error(numbers[cells.index(UNCOMPUTED)], curve.name)
            if _WELL_NAME.fullmatch(curve.mnemonic):
                wells.update(filter(None, map(str.strip, cells)))
            pieces[-1].append(_values(cells, numbers, mark, curve, strict))
    whole = sum(len(piece[0]) for piece in pieces)
    if not whole and not damaged:
        raise ValueError("the table has a log's headings, but no rows under them")
    if len(names := [shown(name) for name, count in wells.items() if count >= 3]) > 1:
        raise ValueError(f"the table holds several wells ({listed(names)}); keep the rows of one")
    if not whole or len(damaged) > max(2, (whole + len(damaged)) // 4):
        raise ValueError(
            f"row {damaged[0]} and others do not have the table's {len(needed)} columns; write -999.25 for a "
            "missing value, and put semicolons between cells that hold decimal commas"
        )
    if damaged:
        warning = WARNING + "dropped" if len(damaged) > 20 else "Dropped"
        remarks.append(f"{warning} {counted(len(damaged), 'damaged row')} of the table: {listed(damaged)}.")
    return [np.concatenate(parts) for parts in zip(*pieces, strict=True)]


def _whole_rows(headings: _Headings, damaged: list[int]) -> Iterator[Row]:
    """Yield the rows of numbers, as wide as the headings. Note those whose cells may have shifted."""
    sheet, width, least = headings.sheet, len(headings.curves), _least_width(headings)
    for number, cells in sheet.rows():
        if number <= headings.row:
            continue
        if len(cells) == width and cells[0][:1].isdigit():
            yield number, cells
        elif any(map(_holds_number, cells)) and not (
            cells[0].lstrip().startswith(COMMENT) or is_summary(cells)
        ):
            if any(map(is_number, cells[width:])) or len(cells) < least:
                damaged.append(number)
            else:
                yield number, (cells + [""] * width)[:width]


def _least_width(headings: _Headings) -> int:
    """Return how many cells a row must have. In a text any may be the lost one, unless the last are notes."""
    if headings.sheet.gridded:
        return 0
    below = [cells[: len(headings.curves)] for n, cells in first_rows(headings.sheet) if n > headings.row]
    places = [place for cells in below for place, cell in enumerate(cells) if is_number(cell)]
    return 1 + max(places + [n for n, curve in enumerate(headings.curves) if _is_needed(curve)], default=0)


def _values(cells: tuple[str, ...], rows: list[int], mark: str, curve: Curve, needed: bool) -> Floats:
    """Return a column's numbers. In one that is `needed`, a number with two readings is refused."""
    if mark != "," and not re.search(r"[^\d.eE+\-|]", "|".join(cells), re.ASCII):
        return floats(cells)
    known = {}
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = float(plain(_bare(cell, [curve], 0), mark))
        except ValueError as error:
            if needed and "could mean" in str(error):
                row = rows[cells.index(cell)]
                raise ValueError(f"row {row}: {curve.name} '{shown(cell)}' {error}") from None
            known[cell] = np.nan
    return np.array([known[cell] for cell in cells])
