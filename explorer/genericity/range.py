"""The range of the forward map for four arrivals (the last figure of section 4)."""

from bokeh.models import Line, Patch, Scatter

from engine.cells import THREE_LAYER_RANGE, TWO_LAYER_RANGE, range_point
from engine.core import Floats
from explorer.derived import Snapshot, forward
from explorer.frame import palette
from explorer.frame.picture import Picture
from explorer.frame.shapes import points
from explorer.frame.words import counted


class RangePicture(Picture):
    """Which four arrival times a generic model can have."""

    key, title = "range", "All records with four arrivals"

    def __init__(self) -> None:
        super().__init__("second arrival σ₂", "third arrival σ₃")
        at = {"x": "x", "y": "y"}
        triangle = Patch(fill_color=palette.CELL, fill_alpha=0.6, line_color=None, **at)
        self.layer(triangle, label="3 layers").show(**points(THREE_LAYER_RANGE))
        self.layer(Line(line_color=palette.INK, line_width=3, **at), label="2 layers").show(
            **points(TWO_LAYER_RANGE)
        )
        marker = Scatter(
            marker="circle_dot", size=15, fill_color=None, line_color=palette.PRIMARY, line_width=3, **at
        )
        self._mine = self.layer(marker, label="my data")

    def compute(self, s: Snapshot) -> tuple[Floats | None, int]:
        """Place the data, if it has four terms."""
        data = forward.response(s).data
        return range_point(data) if forward.complete(s) else None, len(data)

    def draw(self, shown: tuple[Floats | None, int]) -> None:
        """Draw the marker."""
        point, terms = shown
        self._mine.show(**({} if point is None else points(point[None])))
        low = (0.25, 0.55) if point is None else (min(0.25, point[0] - 0.05), min(0.55, point[1] - 0.05))
        self.fit((low[0], 1.05), (low[1], 1.05))
        mine = (
            "No generic model is outside." if point is not None else f"Mine has {counted(terms, 'arrival')}."
        )
        self.caption(f"Scaled so that σ₁ = 0 and σ₄ = 1. {mine}")
