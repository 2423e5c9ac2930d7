"""Writing tables in full precision, and files whole or not at all."""

import io
import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from engine.core import Data, Model
from engine.earth import Earth

#: Headings and columns. These hold numbers and our own words, never text from a user's file.
OutputTable = Mapping[str, ArrayLike]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx")
_ROWS_A_PIECE, _ROWS_A_SHEET = 50_000, 1_048_575


def model_columns(model: Model) -> OutputTable:
    """Return the table of a model."""
    return {"tau": model.tau, "R": model.R}


def earth_columns(earth: Earth) -> OutputTable:
    """Return an earth table, in SI units."""
    return {"thickness": earth.thickness, "velocity": earth.velocity, "density": earth.density}


def data_columns(data: Data) -> OutputTable:
    """Return the table of arrivals."""
    return {"sigma": data.sigma, "alpha": data.alpha}


def as_csv(columns: OutputTable, separator: str = ",") -> bytes:
    r"""Return a table with the shortest digits that read back as the very same floats.

    >>> as_csv({"tau": [0.1 + 0.2], "confirmed": [True]})
    b'tau,confirmed\n0.30000000000000004,true\n'
    """
    return b"".join(_text_pieces(columns, separator))


def as_json(columns: OutputTable) -> bytes:
    """Return a table as a JSON object of lists, one a line."""
    return b"".join(_json_pieces(columns))


def table_pieces(columns: OutputTable, suffix: str) -> Iterator[bytes]:
    """Yield a table in the format of one of `TABLE_SUFFIXES`, or else as CSV, a few rows at a time."""
    if suffix == ".json":
        return _json_pieces(columns)
    if suffix == ".xlsx":
        return iter([_workbook(columns)])
    return _text_pieces(columns, "\t" if suffix in (".tsv", ".txt") else ",")


def _text_pieces(columns: OutputTable, separator: str) -> Iterator[bytes]:
    yield f"{separator.join(columns)}\n".encode()
    for parts in zip(*map(_parts, columns.values()), strict=True):
        cells = [_cells(part, separator) for part in parts]
        yield "\n".join([*map(separator.join, zip(*cells, strict=True)), ""]).encode()


def _cells(part: np.ndarray, separator: str) -> Iterable[str]:
    if part.dtype.kind in "iuf":
        return map(str, part.tolist())
    texts = map(str, (np.where(part, "true", "false") if part.dtype == bool else part).tolist())
    return ('"' + t.replace('"', '""') + '"' if {separator, '"', "\n"} & {*t} else t for t in texts)


def _workbook(columns: OutputTable) -> bytes:
    import openpyxl

    if any(np.size(values) > _ROWS_A_SHEET for values in columns.values()):
        raise ValueError(f"a workbook holds at most {_ROWS_A_SHEET:,} rows; write CSV")
    book, out = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.append(list(columns))
    for parts in zip(*map(_parts, columns.values()), strict=True):
        for row in zip(*map(_plain, parts), strict=True):
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def _plain(part: np.ndarray) -> list[object]:
    """Return Python's own values, with None for what JSON and workbooks have no number for."""
    whole = part.dtype.kind != "f" or np.isfinite(part).all()
    return list(
        (part if whole else np.where(np.isfinite(part), part.astype(object), np.array(None))).tolist()
    )


def _json_pieces(columns: OutputTable) -> Iterator[bytes]:
    for n, (name, values) in enumerate(columns.items()):
        yield f"{',' if n else '{'}\n {json.dumps(name)}: [".encode()
        for m, part in enumerate(_parts(values)):
            yield f"{', ' if m else ''}{json.dumps(_plain(part))[1:-1]}".encode()
        yield b"]"
    yield b"\n}\n"


def _parts(values: ArrayLike) -> Iterator[np.ndarray]:
    array = np.asarray(values)
    return (array[start : start + _ROWS_A_PIECE] for start in range(0, len(array), _ROWS_A_PIECE))


def write_whole(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write a file under another name and then rename it, so that a failure leaves what was there."""
    pieces = [content] if isinstance(content, bytes) else content
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as file:  # a device or a pipe must not be replaced
                file.writelines(pieces)
        else:
            _replace(Path(os.path.realpath(path)), pieces)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    if path.exists():
        path.open("ab").close()  # renaming would get round a file's write protection
    draft = path.with_name(f".echolattice-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
