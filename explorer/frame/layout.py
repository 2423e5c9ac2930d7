"""A page: views on a CSS grid that fills the window."""

from collections.abc import Sequence
from typing import Any

from explorer.frame.picture import Picture
from explorer.frame.view import View, column

#: The CSS `display` of a page on screen. It outranks Bokeh's `visible`, so a page is hidden through it too.
SHOWN = "var(--page-display)"
#: Bokeh and Panel size a part by its parent, which on a narrow screen is itself sized by its parts.
_NARROW = (
    "@media (max-width:1100px){:host{flex:none!important;height:auto!important;max-height:none!important}}"
)


class Layout:
    """Places each view in the area of its keyword. `areas`, `columns` and `rows` are CSS grid templates.

    On a narrow screen the views stand under one another, in the order of the keywords. With `focuses`,
    assets/web/page.css may rearrange the page round the picture that a lesson points at.
    """

    def __init__(
        self, areas: Sequence[str], columns: str, rows: str, *, focuses: bool = False, **views: View
    ) -> None:
        self.areas, self.views, self._focuses = areas, views, focuses
        for area, view in views.items():
            view.state["area"] = area
        self.columns, self.rows = _shrinkable(columns), _shrinkable(rows)

    @property
    def template(self) -> str:
        """The CSS that makes the grid."""
        areas = " ".join(f'"{line}"' for line in self.areas)
        parts = {"areas": areas, "columns": self.columns, "rows": self.rows}
        if self._focuses:
            parts = {name: f"var(--focus-{name},{value})" for name, value in parts.items()}
        return ";".join(f"grid-template-{name}:{value}" for name, value in parts.items())

    def panel(self) -> Any:
        """Return the Panel object that shows the page."""
        alone = sum(isinstance(view, Picture) for view in self.views.values()) == 1
        height = "var(--lone-picture-height)" if alone else "var(--picture-height)"
        cells = [
            view.panel(
                sizing_mode="stretch_both",
                stylesheets=[_NARROW],
                styles={
                    "grid-area": area,
                    "min-width": "0",
                    "min-height": height if isinstance(view, Picture) else "0",
                    "height": "var(--cell-height)",
                    **({"display": f"var(--focus-{area},flex)"} if self._focuses else {}),
                },
            )
            for area, view in self.views.items()
        ]
        sheet = f":host{{{self.template};gap:8px}}"
        styles = {"display": SHOWN, "height": "var(--cell-height)", "min-height": "0"}
        return column(*cells, sizing_mode="stretch_both", styles=styles, stylesheets=[sheet, _NARROW])


def _shrinkable(tracks: str) -> str:
    """Keep a track's content from making it larger than its share."""
    return " ".join(f"minmax(0,{track})" if track.endswith("fr") else track for track in tracks.split())
