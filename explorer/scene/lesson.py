"""The lesson's part of the scene."""

from functools import lru_cache
from typing import Any

import param

from engine.files import MOST_CHARACTERS, Lesson, read_lesson
from explorer.assets import ASSETS
from explorer.scene.checks import text
from explorer.scene.fields import Integer, String

#: The text of each lesson that comes with the dashboard, by name.
LESSONS = {
    path.stem.partition("-")[2]: path.read_text(encoding="utf-8")
    for path in sorted((ASSETS / "lessons").glob("*.txt"))
}


@lru_cache(maxsize=16)
def lesson_of(value: str) -> Lesson:
    """Return the lesson that the field's value stands for. It must not be altered."""
    return read_lesson(LESSONS.get(value, value))


def _check(name: str, value: Any) -> Any:
    if text(MOST_CHARACTERS)(name, value):
        lesson_of(value)
    return value


class LessonPart(param.Parameterized):
    """Which lesson is open, and where."""

    lesson = String("", _check, doc="A built-in lesson's name, or the whole text of a teacher's own.")
    lesson_step = Integer(0, doc="The lesson's step, from 0.")
    lesson_edition = Integer(1, doc="The edition of the built-in lessons whose steps `lesson_step` counts.")
