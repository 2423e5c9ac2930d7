"""A command's input and output files."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.files import (
    MOST_BYTES,
    Columns,
    ModelFile,
    read_bytes,
    read_model,
    table_pieces,
    write_whole,
)
from explorer.cli.streams import emit, remark

_STREAM = Path("-")
SEGY_SUFFIXES = (".sgy", ".segy")


def input_model(options: Namespace) -> ModelFile:
    """Return the model in the input, having printed its remarks."""
    with reading(options) as content:
        found = read_model(content)
    remark(*found.remarks)
    return found


@contextmanager
def reading(options: Namespace) -> Iterator[bytes]:
    """Give the input's bytes, and put its name in front of any complaint about them."""
    piped = options.file == _STREAM
    try:
        if piped and sys.stdin is None:
            raise ValueError("it is closed")
        yield sys.stdin.buffer.read(MOST_BYTES + 1) if piped else read_bytes(options.file)
    except ValueError as error:
        raise ValueError(f"{'standard input' if piped else options.file}: {error}") from error


def output_suffix(options: Namespace) -> str:
    """Return the output's suffix in lower case, or nothing."""
    return options.output.suffix.lower() if options.output else ""


def check_output(options: Namespace, *also: str) -> None:
    """Refuse, before any work, an output that would mislead or would replace the input."""
    output, suffix = options.output, output_suffix(options)
    if suffix in (".xlsx", ".xls", ".las", *SEGY_SUFFIXES) and suffix not in also:
        kinds = ", ".join((".csv", ".tsv", ".json", *also))
        raise ValueError(f"{options.command} cannot write {suffix} files; it writes {kinds}")
    if output and output.is_file() and options.file.exists() and output.samefile(options.file):
        raise ValueError(f"{output} is the input file; choose another name for the output")


def write_table(options: Namespace, columns: Columns) -> None:
    """Write columns to the output, in the form that its suffix names."""
    suffix = output_suffix(options)
    pieces = table_pieces(columns, suffix if suffix in (".tsv", ".json") else ".csv")
    if options.output in (None, _STREAM):
        for piece in pieces:
            emit(piece)
    else:
        write_whole(options.output, pieces)
