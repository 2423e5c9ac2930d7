"""Playing lessons: a step's scene, and whether its conditions hold."""

import re
from collections.abc import Sequence
from typing import Any

from engine.files import Lesson, Statement, Step
from explorer.derived import Snapshot, derived
from explorer.examples import examples
from explorer.lessons.facts import FACTS
from explorer.scene import DEFAULTS, FIELDS, Values, checked, replacing
from explorer.scene.lesson import lesson_of


@derived
def lesson(s: Snapshot) -> Lesson | None:
    """Return the open lesson."""
    return lesson_of(s.lesson) if s.lesson else None


def current_step(s: Snapshot) -> Step | None:
    """Return the open lesson's step."""
    opened = lesson(s)
    return None if opened is None else opened.steps[min(s.lesson_step, len(opened.steps) - 1)]


def step_scene(source: str, number: int, parsed: Lesson | None = None) -> dict[str, Any]:
    """Return the changes that set the whole scene of a step. `source` is a lesson's name or its text."""
    parsed = parsed or lesson_of(source)
    step = parsed.steps[number]
    words = parsed.common.words | step.words
    sets = [statement for part in (parsed.common, step) for statement in part.statements.get("set", ())]
    try:
        if "example" in words and words["example"] not in examples():
            raise ValueError(f"the example must be one of {', '.join(examples())}")
        scene = dict(examples()[words["example"]].changes) if "example" in words else replacing({})
        scene |= settings(scene, sets)
        if "page" in words:
            scene["page"] = words["page"].lower()
        if "sliders" in words:
            scene["in_use"] = words["sliders"].replace(",", " ").split()
        return replacing(scene) | {"lesson": source, "lesson_step": number}
    except ValueError as error:
        named = [f"line {each.line}" for each in sets if re.search(rf"\b{each.name}\b", str(error))]
        where = named[0] if len(named) == 1 else f"the step at line {step.line}"
        raise ValueError(f"{where}: {str(error).removeprefix(f'{where}: ')}") from error


def settings(values: Values, statements: Sequence[Statement]) -> dict[str, Any]:
    """Return the changes of `values` that "set" or "solution" lines ask for."""
    changes: dict[str, Any] = {}
    for statement in statements:
        name, index, value = statement.name, statement.index, statement.value
        if index is not None:
            old = changes.get(name, values.get(name))
            if not isinstance(old, tuple | list) or index >= len(old):
                raise ValueError(f"line {statement.line}: there is no {name}[{index}]")
            value = (*old[:index], value, *old[index + 1 :])
        changes[name] = value
    return changes


def value_of(s: Snapshot, name: str) -> Any:
    """Return a fact about the scene, or one of its fields."""
    return FACTS[name](s) if name in FACTS else getattr(s, name, None)


def hold(s: Snapshot, conditions: Sequence[Statement]) -> bool:
    """Tell whether all `conditions` are true of the scene."""
    try:
        return all(condition.holds(value_of(s, condition.name)) for condition in conditions)
    except ValueError:  # not computed, or past a limit
        return False


def check_lesson(source: str) -> None:
    """Refuse a lesson that would fail halfway, in front of the class."""
    parsed = lesson_of(source)
    for number, step in enumerate(parsed.steps):
        scene = {**DEFAULTS, **step_scene(source, number, parsed)}
        try:
            checked(scene, settings(scene, step.statements.get("solution", ())))
        except ValueError as error:
            raise ValueError(f"the solution of the step at line {step.line}: {error}") from error
        for statement in (each for group in step.statements.values() for each in group):
            if statement.name not in FACTS and statement.name not in FIELDS:
                raise ValueError(f"line {statement.line}: there is no fact or field called {statement.name}")
