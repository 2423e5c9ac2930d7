"""Reading a LAS file into curves, as they stand in it. `wells` turns those into a log."""

import io
import logging
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.core import Floats, frozen
from engine.files.text import decode, shown

_SECTION = re.compile(r"^[ \t]*~[ \t]*(\S*)", re.MULTILINE)
#: Fixed-width columns run together when a negative value fills its field.
_RUN_ON = re.compile(r"(?<=[\d.])-(?=\d+\.)")
_FIELD = re.compile(r"\"[^\"]*\"|\S+")
_MOST_HEADER_LINES, _MOST_CURVES = 20_000, 1000

# lasio logs what it makes of a header; without a handler Python would print that among our remarks.
logging.getLogger("lasio").addHandler(logging.NullHandler())


@dataclass(frozen=True, eq=False)
class Curve:
    """One column, with its unit as the file spells it. What is not a number is NaN; nulls are still there."""

    name: str
    unit: str
    values: Floats


@dataclass(frozen=True, eq=False)
class Well:
    """A LAS file: the well's name, its `depth` curve, the other `curves` and the header's null value."""

    name: str
    depth: Curve
    curves: tuple[Curve, ...]
    null: float | None
    remarks: tuple[str, ...] = ()


def is_las(text: str) -> bool:
    """Tell whether `text` has a LAS version, well or curve section."""
    return any(title[:1].upper() in "VWC" for title in _SECTION.findall(text, 0, 200_000) if title)


def read_las(content: bytes) -> Well:
    """Read a LAS 1.2 or 2.0 file, or the log section of a 3.0 file."""
    if content.startswith(b"LASF"):
        raise ValueError("this is a lidar point cloud, not a well log, though both are called LAS")
    text = decode(content)
    if not is_las(text):
        raise ValueError("this is not a LAS well log: it has no ~Version, ~Well or ~Curve section")
    head, body, first_line = _split(text)
    header = _header(head)
    names = [(shown(curve.mnemonic), shown(curve.unit)) for curve in header.curves]
    if len(names) < 2:
        raise ValueError("the ~Curve section must list depth and at least one other curve")
    remarks: list[str] = []
    wrapped = _item(header.version, "WRAP").upper().startswith("Y")
    separator = {"COMMA": ",", "TAB": "\t"}.get(_item(header.version, "DLM").upper())
    fields = _fields(body, first_line, len(names), wrapped, separator, remarks)
    depth, *curves = (
        Curve(name, unit, _values(fields[n :: len(names)])) for n, (name, unit) in enumerate(names)
    )
    if not depth.unit and "STRT" in header.well and _item(header.well, "STRT") not in ("", "nan"):
        depth = Curve(depth.name, shown(header.well["STRT"].unit), depth.values)
    null = float(_values([_item(header.well, "NULL")])[0])
    name = shown(_item(header.well, "WELL"), 80)
    return Well(name, depth, tuple(curves), None if np.isnan(null) else null, tuple(remarks))


def _split(text: str) -> tuple[str, str, int]:
    """Return the header, the data and the number of the data's first line."""
    sections = list(_SECTION.finditer(text))
    for section, end in zip(sections, [*(s.start() for s in sections[1:]), len(text)], strict=True):
        if re.fullmatch(r"A[^_]*|ASCII.*|LOG_DATA.*", section[1].upper()):
            head = text[: section.start()]
            if head.count("\n") > _MOST_HEADER_LINES:
                raise ValueError(f"the header is longer than the limit of {_MOST_HEADER_LINES:,} lines")
            return head, text[section.start() : end].partition("\n")[2], head.count("\n") + 2
    raise ValueError("the log has no ~A section, so it holds no data; the file may have been cut short")


def _header(head: str) -> Any:
    import lasio

    # lasio wants titles in capitals. It reads only three sections for us, and is slow on long ones.
    head = re.sub(r"(?i)~Log_Definition", "~Curve", head)
    parts = re.split(r"^[ \t]*~[ \t]*", head, flags=re.MULTILINE)[1:]
    kept = ["~" + part[0].upper() + part[1:] for part in parts if re.match(r"(?i)[VWC](?![^\s]*_)", part)]
    if any(len(re.findall(r"(?m)^\s*[^#\s]", part)) > _MOST_CURVES for part in kept):
        raise ValueError(f"a header section has more than the limit of {_MOST_CURVES:,} entries")
    try:
        # Given a string, lasio would take it for a path or a URL.
        return lasio.read(io.StringIO("".join(kept)), ignore_data=True, ignore_header_errors=True)
    except Exception as error:  # lasio raises whatever its parsing runs into
        raise ValueError(f"the log's header cannot be read: {shown(error, 120)}") from error


def _item(section: Any, name: str) -> str:
    return str(section[name].value).strip() if name in section else ""


def _fields(
    body: str, first_line: int, width: int, wrapped: bool, separator: str | None, remarks: list[str]
) -> list[str]:
    """Return all values in order, checking that every row is whole.

    lasio reshapes the values as one stream, so after a short row it would give each curve its neighbour's.
    """
    fields: list[str] = []
    pending: list[str] = []
    started = 0
    for number, line in enumerate(body.split("\n"), start=first_line):
        found = line.split(separator)
        if len(found) != width or line.lstrip().startswith("#"):
            found = _untangled(line, separator, width)
            if not found:
                continue
        if not pending:
            started = number
        elif not wrapped:
            raise ValueError(_ragged(started, len(pending), width))
        pending += found
        if len(pending) > width:
            raise ValueError(_ragged(started, len(pending), width))
        if len(pending) == width:
            fields += pending
            pending = []
    if not fields:
        raise ValueError(_ragged(started, len(pending), width) if pending else "the ~A section holds no data")
    if pending:
        remarks.append(f"Dropped the last row, at line {started}: it is cut short.")
    return fields


def _untangled(line: str, separator: str | None, width: int) -> list[str]:
    """Cut a line that is not simply a whole row: a comment, a wrapped part, quoted text, run-on values."""
    line = line.partition("#")[0].strip() if '"' not in line or line.lstrip().startswith("#") else line
    if not line:
        return []
    for mark in (separator, ";", ","):
        if mark and len(found := line.rstrip(mark).split(mark)) == width and (separator or mark == ";"):
            return found
    if separator == ",":
        return line.split(",")
    found = _FIELD.findall(_RUN_ON.sub(" -", line))
    return line.split(",") if len(found) == 1 and line.count(",") == width - 1 > 1 else found


def _ragged(line: int, count: int, width: int) -> str:
    return f"the row at line {line} has {count} values, but the ~Curve section lists {width} curves"


def _values(fields: list[str]) -> Floats:
    try:
        return frozen(np.array(list(map(float, fields))))
    except ValueError:
        values = np.full(len(fields), np.nan)
    for n, field in enumerate(fields):
        with suppress(ValueError):
            values[n] = float(field.strip(",;").replace(",", ".").replace("−", "-").replace("D", "E"))
    return frozen(values)
