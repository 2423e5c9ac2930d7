"""A page: views on a CSS grid that fills the window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from explorer.derived import Snapshot
from explorer.frame.part import PanelPart, Part


@dataclass(frozen=True)
class Grid:
    """The CSS grid templates that place views by their names. A view that `areas` leaves out is not shown."""

    areas: Sequence[str]
    columns: str
    rows: str

    @property
    def names(self) -> set[str]:
        """The views that have a place."""
        return {name for line in self.areas for name in line.split()}

    def styles(self) -> dict[str, str]:
        """Return the three templates as CSS values."""
        areas = " ".join(f'"{line}"' for line in self.areas)
        return {"areas": areas, "columns": _shrinkable(self.columns), "rows": _shrinkable(self.rows)}


class Layout:
    """Places each view, or any other Panel object, in the area of its keyword.

    `arrange` may give another grid for some scenes, such as a lesson's step; it must be quick. On a narrow
    screen the views stand under one another, in the order of the keywords.
    """

    def __init__(
        self,
        areas: Sequence[str],
        columns: str,
        rows: str,
        *,
        arrange: Callable[[Snapshot], Grid | None] = lambda s: None,
        **views: Any,
    ) -> None:
        self.usual, self._arrange = Grid(areas, columns, rows), arrange
        self.views: dict[str, Part] = {
            area: view if isinstance(view, Part) else PanelPart(view) for area, view in views.items()
        }
        for area, view in self.views.items():
            view.state["area"] = area

    def grid(self, s: Snapshot) -> Grid:
        """Return the grid for a scene."""
        return self._arrange(s) or self.usual


def _shrinkable(tracks: str) -> str:
    """Keep a track's content from making it larger than its share."""
    return " ".join(f"minmax(0,{track})" if track.endswith("fr") else track for track in tracks.split())
