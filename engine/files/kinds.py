"""Telling what a file holds, from its content alone."""

from typing import Literal

from engine.files.arrivals import ARRIVALS, is_trace
from engine.files.las import is_las
from engine.files.lesson import is_lesson, resembles_lesson
from engine.files.models import EARTH, MODEL
from engine.files.scene import is_scene
from engine.files.sheets import is_workbook
from engine.files.tables import read_table
from engine.files.text import decode

Kind = Literal["model", "arrivals", "log", "trace", "scene", "lesson"]


def kind_of(content: bytes) -> Kind:
    r"""Return the kind of a file, whole or damaged. A `ValueError` says why it is of no kind.

    >>> kind_of(b"tau,R\n1,0.3\n0.5,0.2"), kind_of(b"time,amplitude\n1,0.3\n1.5,0.2")
    ('model', 'arrivals')
    """
    if content.startswith(b"LASF"):
        return "log"  # its reader explains
    text = "" if is_workbook(content) else decode(content)
    if is_lesson(text):
        return "lesson"
    if is_scene(text):
        return "scene"
    if is_las(text):
        return "log"
    return _table_kind(content, text)


def _table_kind(content: bytes, text: str) -> Kind:
    try:
        table = read_table(content, [MODEL, EARTH, ARRIVALS])
    except ValueError:
        if resembles_lesson(text):
            return "lesson"
        raise
    if table.layout != ARRIVALS:
        return "model"
    return "trace" if is_trace(table) else "arrivals"
