"""The lesson's part of the scene."""

from typing import Any

import param

from engine.files import MOST_CHARACTERS, Lesson, read_lesson
from explorer.assets import ASSETS
from explorer.scene.fields import Field, integer, text

#: The text of each lesson that comes with the dashboard, by name.
LESSONS = {
    path.stem.partition("-")[2]: path.read_text(encoding="utf-8")
    for path in sorted((ASSETS / "lessons").glob("*.txt"))
}


def lesson_of(value: str) -> Lesson:
    """Return the lesson that the field's value stands for."""
    return read_lesson(LESSONS.get(value, value))


def _check(name: str, value: Any) -> Any:
    if text(MOST_CHARACTERS)(name, value):
        lesson_of(value)
    return value


class LessonPart(param.Parameterized):
    """Which lesson is open, and where."""

    #: The name of one of `LESSONS`, or the whole text of a teacher's own; empty for none.
    lesson = Field("", _check)
    lesson_step = Field(0, integer())
