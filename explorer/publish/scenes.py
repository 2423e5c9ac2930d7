"""Publishing a scene, with one slider that its author picks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from markupsafe import Markup

from explorer.derived import Progress, Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.spans import Span
from explorer.frame.view import Words
from explorer.frame.words import figure
from explorer.publish.recording import Plan
from explorer.publish.stage import Dashboard, Stage, other_source
from explorer.publish.still import CREDIT
from explorer.publish.writing import Limits, Page, write
from explorer.scene import DEFAULTS, Values, with_role
from explorer.scene.display import PAGES
from explorer.scene.fields import Role

#: The heading lists a model of up to so many layers.
_LISTED = 6


@dataclass(frozen=True)
class Choices:
    """What the author of a scene's page decides."""

    #: The slider's key. None takes the one that was last moved, and "" makes a page without one.
    slider: str | None = None
    ends: Span | None = None
    title: str = ""


def usual_slider(in_use: Sequence[str], sliders: Collection[str]) -> str:
    """Return the key of the slider that was last moved."""
    return next((key for key in (*in_use[::-1], "tau1", *sliders) if key in sliders), "")


def _at_rest(values: Values) -> dict[str, object]:
    """Return the scene as a saved file would give it, outside any lesson."""
    kept = with_role(values, Role.CONTENT, Role.VIEW, Role.VISITOR)
    return {**DEFAULTS, **kept, "lesson": "", "lesson_step": 0, "on_release": False}


def publish_scene(
    dashboard: Dashboard, values: Values, choices: Choices, limits: Limits, progress: Progress
) -> Page:
    """Return the scene's page as one HTML file."""
    start = _at_rest(values)
    title = choices.title or PAGES[values["page"]]
    stage = Stage(dashboard, {"header": Words(partial(_heading, title))}, start)
    sliders = stage.sliders()
    if choices.slider and choices.slider not in sliders:
        names = ", ".join(sliders) or "none"
        raise ValueError(f"this scene has no slider {choices.slider!r:.40}; it has {names}")
    key = usual_slider(values["in_use"], sliders) if choices.slider is None else choices.slider
    if choices.ends and key:
        _check_ends(stage, key, choices.ends)
    return write(stage, [Plan(start, [key], choices.ends)], {"title": title}, limits, progress)


def _check_ends(stage: Stage, key: str, ends: Span) -> None:
    slider, s = stage.sliders()[key], stage.s
    if not ends[0] < ends[1]:
        raise ValueError(f"the slider's range must go from low to high, not from {ends[0]:g} to {ends[1]:g}")
    if slider.log and ends[0] <= 0:
        raise ValueError(f"{key} moves by factors, so its range must start above 0")
    for end in ends:
        try:
            result = slider.action(int(end) if float(end).is_integer() else end)(s)
            s.after(result.changes if isinstance(result, Outcome) else result)
        except ValueError as error:
            raise ValueError(f"the slider cannot go to {end:g}: {error}") from error


def _heading(title: str, s: Snapshot) -> Markup:
    """Say what the page's pictures are made from."""
    source = other_source(s) or _model(s)
    line = '<b>{}</b> <span class="Note credit">{}</span><span class="Note source">{}</span>'
    return Markup(line).format(title, CREDIT, source)


def _model(s: Snapshot) -> str:
    if len(s.tau) - 1 > _LISTED:
        return f"{len(s.tau) - 1} layers."
    tau, R = (", ".join(figure(value, 6) for value in values) for values in (s.tau, s.R))
    return f"τ = ({tau}) s, R = ({R})."
