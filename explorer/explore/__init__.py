"""The Explore tab: the echoes, the waves that make them, the cell and the lattice, all linked."""

from collections.abc import Callable

from explorer.derived import Snapshot
from explorer.explore.lattice import LatticePicture
from explorer.explore.response import ResponsePicture
from explorer.explore.simplex import SimplexPicture
from explorer.explore.status import Opening
from explorer.explore.time_axis import TimeAxis
from explorer.explore.waves import WavesPicture
from explorer.frame.layout import Grid, Layout
from explorer.frame.template import Template
from explorer.lessons import current_step

_FOR_LESSON = {
    "response": Grid(["status", "response", "rays"], "1fr", "auto 9fr 11fr"),
    "rays": Grid(["status", "response", "rays"], "1fr", "auto 7fr 13fr"),
    "lattice": Grid(["status status", "lattice response"], "1fr 1fr", "auto 1fr"),
    "simplex": Grid(["status status", "simplex response"], "6fr 5fr", "auto 1fr"),
}


def _for_lesson(s: Snapshot) -> Grid | None:
    """Keep only the two pictures that a step is about, since its words take room."""
    step = current_step(s)
    return _FOR_LESSON.get(step.words.get("point", "")) if step else None


def _explore() -> Layout:
    axis = TimeAxis()
    return Layout(
        ["status status", "response simplex", "rays simplex", "rays lattice"],
        columns="59fr 41fr",
        rows="auto 40fr 9fr 50fr",
        arrange=_for_lesson,
        status=Opening(),
        response=ResponsePicture(axis),
        rays=WavesPicture(axis),
        simplex=SimplexPicture(),
        lattice=LatticePicture(),
    )


# Every visit starts here, and a class arrives all at once.
BUILDERS: dict[str, Callable[[], Layout]] = {"explore": Template(_explore)}
