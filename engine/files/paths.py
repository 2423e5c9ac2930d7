"""`read` and `write`: any file by its path, for scripts and notebooks."""

import os
from pathlib import Path
from typing import Any

from engine.earth import LOG_UNITS, Log
from engine.files.arrivals import read_arrivals
from engine.files.curves import Choices
from engine.files.kinds import kind_of, read_well
from engine.files.models import read_model
from engine.files.text import read_bytes
from engine.files.wells import clean_log
from engine.files.writing import TABLE_SUFFIXES, table_pieces, write_whole


def read(path: str | os.PathLike[str], **choices: Any) -> Any:
    """Return what a file holds."""
    try:
        content = read_bytes(Path(path).expanduser())
        kind = kind_of(content)
        thing: Any
        if kind == "log":
            thing, remarks = clean_log(read_well(content), Choices(**choices))
        elif kind in ("arrivals", "trace"):
            arrivals, remarks = read_arrivals(content)
            thing = arrivals.data
        else:
            found = read_model(content)
            thing, remarks = found.earth or found.model, found.remarks
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    object.__setattr__(thing, "remarks", remarks)
    return thing


def write(thing: Any, path: str | os.PathLike[str]) -> None:
    """Write a result in the format that the suffix names."""
    target = Path(path).expanduser()
    suffix, columns = target.suffix.lower(), thing.to_dict()
    if suffix not in TABLE_SUFFIXES:
        raise ValueError(f"cannot write {path}: the suffix must be one of {', '.join(TABLE_SUFFIXES)}")
    if isinstance(thing, Log):
        columns = {f"{name} ({LOG_UNITS[name]})": values for name, values in columns.items()}
    write_whole(target, table_pieces(columns, suffix))
