"""Writing tables in full precision, and files whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from engine.core import Data, Model
from engine.earth import Earth

#: Headings and columns. These hold numbers and our own words, never text from a user's file.
Columns = Mapping[str, ArrayLike]


def model_columns(model: Model) -> Columns:
    """Return the table of a model."""
    return {"tau": model.tau, "R": model.R}


def earth_columns(earth: Earth) -> Columns:
    """Return an earth table, in SI units."""
    return {"thickness": earth.thickness, "velocity": earth.velocity, "density": earth.density}


def data_columns(data: Data) -> Columns:
    """Return the table of arrivals."""
    return {"sigma": data.sigma, "alpha": data.alpha}


def as_csv(columns: Columns, separator: str = ",") -> bytes:
    r"""Return a table with the shortest digits that read back as the very same floats.

    >>> as_csv({"tau": [0.1 + 0.2], "confirmed": [True]})
    b'tau,confirmed\n0.30000000000000004,true\n'
    """
    cells = [
        map(str, np.where(values, "true", "false") if values.dtype == bool else values.tolist())
        for values in map(np.asarray, columns.values())
    ]
    lines = [separator.join(columns), *map(separator.join, zip(*cells, strict=True)), ""]
    return "\n".join(lines).encode()


def as_json(columns: Columns) -> bytes:
    """Return a table as a JSON object of lists, one a line."""
    lines = [f" {json.dumps(name)}: {json.dumps(np.asarray(v).tolist())}" for name, v in columns.items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def write_whole(path: Path, content: bytes) -> None:
    """Write a file under another name and then rename it, so that a failure leaves what was there."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error


def _replace(path: Path, content: bytes) -> None:
    if path.exists():
        path.open("ab").close()  # renaming would get round a file's write protection
    draft = path.with_name(f".echolattice-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
