"""From bytes to rows of cells. A text file is offered once for each separator that it might use."""

import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.files.text import MOST_BYTES, check_size, decode, shown

#: A row's number, as an editor or a spreadsheet shows it, and its cells.
Row = tuple[int, list[str]]

#: Stands for a formula whose value the workbook does not store.
UNCOMPUTED = "=(no value)"

_WORDS = re.compile(r'(?:"[^"]*"|[^\s"]+)(?:\s*[(\[][^()\[\]]*[)\]])?')
_MOST_COLUMNS = 1000
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """One way to read a file as rows. With `blanks` between cells, an empty cell cannot be seen.

    A workbook's sheet is `gridded`: its cells cannot have shifted.
    """

    rows: Callable[[], Iterator[Row]]
    name: str = ""
    blanks: bool = False
    gridded: bool = False
    #: The text behind the rows and the mark between its cells, for a reader that has a faster way.
    text: str = ""
    separator: str | None = None


def sheets(content: bytes) -> list[Sheet] | dict[str, Any]:
    """Return a workbook's sheets, a text cut at each likely separator, or the columns of JSON."""
    check_size(len(content))
    if is_workbook(content):
        return _workbook(content)
    text = decode(content)
    if is_json(text):
        return json_columns(text)
    marked = [
        Sheet(partial(_separated, text, mark), text=text, separator=mark) for mark in "\t;,|" if mark in text
    ]
    return [*marked, *(Sheet(partial(cut, text), blanks=True, text=text) for cut in (_aligned, _worded))]


def as_sheets(source: list[Sheet] | dict[str, Any]) -> list[Sheet]:
    """Return what `sheets` gave, with JSON's keys as one row of headings."""
    return [Sheet(lambda: iter([(0, list(source))]))] if isinstance(source, dict) else source


def uncomputed_error(row: int, column: str) -> ValueError:
    """Return the refusal of an `UNCOMPUTED` cell."""
    return ValueError(
        f"row {row}: {column} is a formula with no stored value; open the workbook in a spreadsheet program "
        "and save it again, which computes it"
    )


def is_workbook(content: bytes) -> bool:
    """Tell whether a file starts as a spreadsheet program's own formats do."""
    return content.startswith((_ZIP, _OLD_OFFICE))


def is_json(text: str) -> bool:
    """Tell whether `text` opens like a JSON object, or a list of them."""
    return bool(re.match(r"(?:\s|(?://|#).*)*+(\{|\[\s*[{\[])", text))


def without_extras(text: str) -> str:
    r"""Blank out what people add to JSON by hand: comments, and a comma before a closing bracket.

    >>> json.loads(without_extras('{"a": [1, 2,], "b": "//,]", // two\n}'))
    {'a': [1, 2], 'b': '//,]'}
    """
    for extra in (r"//.*|#.*|/\*(?s:.*?)(?:\*/|\Z)", r",(?=\s*+[\]}])"):
        text = re.sub(
            rf'("(?:[^"\\\n]++|\\.)*+"?)|{extra}', lambda found: found[1] or re.sub(".", " ", found[0]), text
        )
    return text


def parse_json(text: str) -> Any:
    """Parse JSON, skipping comments and trailing commas. A key with two values is refused."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if found.setdefault(key, value) != value:
                raise ValueError(f"the key '{shown(key)}' appears twice, with different values")
        return found

    try:
        return json.loads(without_extras(text), object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from error
    except RecursionError as error:
        raise ValueError("the JSON is nested too deeply") from error


def json_columns(text: str) -> dict[str, Any]:
    """Read an object of lists, or a list of objects, as named columns."""
    document = parse_json(text)
    if isinstance(document, list) and document and all(isinstance(item, dict) for item in document):
        document = {key: [item.get(key) for item in document] for key in list(document[0])[:_MOST_COLUMNS]}
    if not isinstance(document, dict):
        raise ValueError('the JSON must be an object of lists, such as {"tau": [1, 0.5], "R": [0.3, -0.4]}')
    return document


def _lines(text: str) -> Iterator[str]:
    """Yield lines without copying the whole text: most ways to cut it are given up after a few rows."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 20_000) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _separated(text: str, mark: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=mark, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"row {reader.line_num} is too long, or a quotation mark is not closed") from error


def _aligned(text: str) -> Iterator[Row]:
    """Cut headings at wide gaps and after units only, since they may hold blanks themselves."""
    for number, line in enumerate(_lines(text), start=1):
        wordy = not re.search(r"(?<!\S)[-+−]?[.,]?\d", line)
        yield (
            number,
            re.split(r"\s{2,}|\t|(?<=[)\]]) (?=\w)", line.strip().lstrip("#%").strip())
            if wordy
            else _words(line),
        )


def _worded(text: str) -> Iterator[Row]:
    for number, line in enumerate(_lines(text), start=1):
        yield number, _words(line)


def _words(line: str) -> list[str]:
    """Cut at blanks. A unit in brackets stays with its heading, and a comment sign with its first word."""
    if not any(sign in line for sign in '"([#%'):
        return line.split()
    line = re.sub(r"^\s*([#%])\s*", r"\1", line[:100_000])
    words = _WORDS.findall(line)
    return words if any(word[0].isalpha() or word[0] in '"#%' for word in words) else line.split()


def _workbook(content: bytes) -> list[Sheet]:
    import openpyxl

    if content.startswith(_OLD_OFFICE):
        raise ValueError("this is an old or password-protected Excel file; save it as plain xlsx or CSV")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
            parts = [name for name in archive.namelist() if "sheet" in name and unpacked <= MOST_BYTES]
            has_formulas = any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in parts)
        if unpacked <= MOST_BYTES:
            load = partial(openpyxl.load_workbook, read_only=True)
            with warnings.catch_warnings(action="ignore"):
                book = load(io.BytesIO(content), data_only=True)
                formulas = load(io.BytesIO(content)) if has_formulas else None
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise ValueError("this is a damaged workbook, or a zip file that is not xlsx") from error
    if unpacked > MOST_BYTES:
        raise ValueError("the workbook unpacks to more than the limit of 50 MB; save the table as CSV")
    visible_first = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    several = len(visible_first) > 1
    return [
        Sheet(partial(_cells, sheet, formulas), shown(sheet.title) if several else "", gridded=True)
        for sheet in visible_first
    ]


def _cells(sheet: Any, formulas: Any) -> Iterator[Row]:
    """Yield a sheet's values. `formulas` is the same workbook read for its formulas, if it has any."""
    try:
        views = [sheet] if formulas is None else [sheet, formulas[sheet.title]]
        for view in views:
            view.reset_dimensions()  # many programs write a wrong extent, which would cut the table short
        for number, rows in enumerate(zip(*(view.iter_rows() for view in views), strict=True), start=1):
            yield number, list(map(_cell_text, rows[0][:_MOST_COLUMNS], rows[-1]))
    except Exception as error:
        raise ValueError(f"the sheet '{shown(sheet.title)}' is damaged") from error


def _cell_text(cell: Any, as_typed: Any) -> str:
    if cell.value is not None:
        return str(cell.value)
    # A formula whose result is empty text has the type "str".
    return UNCOMPUTED if as_typed.data_type == "f" and cell.data_type == "n" else ""
