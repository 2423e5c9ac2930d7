"""The Explore tab: the impulse response, its rays, the lattice and the simplex, all linked."""

from collections.abc import Callable

from explorer.derived import Snapshot
from explorer.explore.lattice import LatticePicture
from explorer.explore.rays import RaysPicture
from explorer.explore.response import ResponsePicture
from explorer.explore.simplex import SimplexPicture
from explorer.explore.status import status_line
from explorer.frame.layout import Grid, Layout
from explorer.lessons import current_step


def _for_lesson(s: Snapshot) -> Grid | None:
    """Keep only the two pictures that a step is about, since its words take room."""
    step = current_step(s)
    point = step.words.get("point") if step else None
    if point == "lattice":
        return Grid(["status status", "lattice response"], "4fr 3fr", "auto 1fr")
    if point in {"response", "rays"}:
        return Grid(["status status", "response rays"], "3fr 2fr", "auto 1fr")
    return None


def _explore() -> Layout:
    return Layout(
        ["status status status", "response response rays", "lattice simplex simplex"],
        columns="10fr 3fr 7fr",
        rows="auto 8fr 9fr",
        arrange=_for_lesson,
        status=status_line(),
        response=ResponsePicture(),
        rays=RaysPicture(),
        lattice=LatticePicture(),
        simplex=SimplexPicture(),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {"explore": _explore}
