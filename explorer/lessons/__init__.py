"""Playing lessons: a step's scene, and whether its conditions hold."""

import re
from collections.abc import Sequence
from typing import Any

from engine.files import Lesson, Statement, Step
from explorer.derived import Snapshot, derived
from explorer.earth.blocking import reblocked
from explorer.examples import examples
from explorer.lessons.editions import LATEST, step_now
from explorer.lessons.facts import FACTS
from explorer.lessons.gliding import between
from explorer.scene import DEFAULTS, Values, checked, replacing
from explorer.scene.lesson import LESSONS, lesson_of

#: What a step can hide until it has been taught.
TOPICS = ("cells",)


@derived
def lesson(s: Snapshot) -> Lesson | None:
    """Return the open lesson."""
    return lesson_of(s.lesson) if s.lesson else None


def step_number(s: Snapshot) -> int:
    """Return the open lesson's step, from 0. A link into an earlier edition gives the step that took over."""
    opened = lesson(s)
    if opened is None:
        return 0
    return min(step_now(s.lesson, s.lesson_edition, s.lesson_step), len(opened.steps) - 1)


def current_step(s: Snapshot) -> Step | None:
    """Return the open lesson's step."""
    opened = lesson(s)
    return None if opened is None else opened.steps[step_number(s)]


def following(source: str) -> str:
    """Return the name of the built-in lesson that comes after this one, if any does."""
    return lesson_of(source).common.words.get("next", "").lower()


def taught(s: Snapshot, topic: str) -> bool:
    """Tell whether one of the `TOPICS` may be shown. A lesson's step hides those that are still to come."""
    step = current_step(s)
    return step is None or is_outdated(s) or topic not in step.listed("hide")


def shown_rows(step: Step) -> list[list[str]]:
    """Return the rows of areas in the step's "show" line."""
    return [row.split() for row in step.words.get("show", "").replace(",", " ").split("/") if row.strip()]


def controls_of(step: Step) -> list[str]:
    """Return the keys of the controls that the task needs: those that it names, or that its solution sets."""
    if "use" in step.words:
        return [key.strip() for key in step.words["use"].split(",") if key.strip()]
    solved = step.statements.get("solution", ())
    return [each.name + ("" if each.index is None else str(each.index)) for each in solved]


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
        changes = settings(scene, sets)
        scene |= _with_blocks(scene, changes) if parsed.version > 1 else changes
        if "page" in words:
            scene["page"] = words["page"].lower()
        if "sliders" in words:
            scene["in_use"] = words["sliders"].replace(",", " ").split()
        elif parsed.version > 1:
            scene["in_use"] = [key for key in controls_of(step) if re.fullmatch(r"(tau|R)\d\d?", key)]
        place = {"lesson": source, "lesson_step": number, "lesson_edition": LATEST}
        return replacing(scene) | place
    except ValueError as error:
        named = [f"line {each.line}" for each in sets if re.search(rf"\b{each.name}\b", str(error))]
        where = named[0] if len(named) == 1 else f"the step at line {step.line}"
        raise ValueError(f"{where}: {str(error).removeprefix(f'{where}: ')}") from error


@derived
def _ends(s: Snapshot) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the scene that the step starts from, and what its solution changes."""
    step, start = current_step(s), step_scene(s.lesson, step_number(s))
    solved = settings(start, step.statements.get("solution", ()) if step else ())
    return start, checked({**DEFAULTS, **start}, solved)


def glides(s: Snapshot) -> bool:
    """Tell whether the step's solution moves a number that has values in between."""
    start, end = _ends(s)
    return any(between(start.get(name), value, 0.5) != value for name, value in end.items())


def solution(s: Snapshot, share: float = 1.0) -> dict[str, Any]:
    """Return the changes of Show me, a `share` of the way from the step's start to its solution.

    The step's model and page come back too, so that what is shown is what the words describe.
    """
    start, end = _ends(s)
    changes = {name: start[name] for name in ("tau", "R", "page")}
    changes["before"] = start["tau"] if "tau" in end else start["before"]
    changes |= {name: between(start.get(name), value, share) for name, value in end.items()}
    return {**(_with_blocks(start, changes) if "log_layers" in end else changes), "continuous": glides(s)}


def _with_blocks(values: Values, changes: Values) -> Values:
    """Block an open log again if `changes` give it another number of layers, as its slider does."""
    if "log_layers" not in changes or values.get("well") is None:
        return changes
    return reblocked(Snapshot({**DEFAULTS, **values}), changes)


def is_done(s: Snapshot) -> bool:
    """Tell whether the step has a task that can be noticed, and it is done."""
    step = current_step(s)
    return step is not None and "done" in step.statements and hold(s, step.statements["done"])


def is_on_its_page(s: Snapshot) -> bool:
    """Tell whether the page on screen is the one that the step is about."""
    return bool(s.page == _ends(s)[0]["page"])


def is_outdated(s: Snapshot) -> bool:
    """Tell whether the scene is from a link into an earlier edition, which today's words do not describe."""
    return s.lesson in LESSONS and s.lesson_edition < LATEST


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
