"""The area "task", which every page has for lessons: only those of its controls that the step needs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from explorer.derived import Snapshot
from explorer.frame.items import Item, Slider
from explorer.frame.layout import Layout
from explorer.frame.part import Part
from explorer.frame.view import Controls
from explorer.lessons import controls_of, current_step


def with_task(build: Callable[[], Layout]) -> Layout:
    """Build a page, and add the area. It is on screen only where a step's "show" line names it."""
    page = build()
    task = Controls(partial(_needed, list(page.views.values())), style="strip task")
    task.state["area"] = "task"
    page.views = {"task": task, **page.views}
    return page


def _needed(views: Sequence[Part], s: Snapshot) -> list[Item]:
    step = current_step(s)
    found = {item.key: item for view in views for tool in view.tools(s) for item in tool.walk()}
    items = [found[key] for key in dict.fromkeys(controls_of(step) if step else ()) if key in found]
    return [replace(item, style="inline grow") if isinstance(item, Slider) else item for item in items]
