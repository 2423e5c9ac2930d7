"""The magnifier: an affine map that makes a cell large, and a sliver wide enough to see."""

import math
from dataclasses import dataclass

import numpy as np

from engine.cells.chart import STRIP, Window
from engine.core import Floats

#: The view is at least 2 wide and high. A cell is shown this long, and kept while it is in this range.
_LENGTH, _KEPT_LENGTHS = 1.05, (0.75, 2.2)
#: A cell thinner than this share of its length is a sliver, and is stretched to at least the second.
_SLIVER, _STRETCHED = 1 / 8, 1 / 4
#: Half the height at which the strip of two layers is shown.
_STRIP_HEIGHT = 0.45
#: A smaller view than this would show only rounding errors.
_SMALLEST = 1e-14


@dataclass(frozen=True)
class Magnifier:
    """The map from a chart's (x, y) to the view, in which `centre` is at (0, 0).

    One unit of the view is `radius` in the chart along the direction `angle`, and `stretch` times less
    across it. Nothing is turned, so the view can be compared with the whole chart.
    """

    centre: tuple[float, float]
    radius: float
    angle: float = 0.0
    stretch: float = 1.0

    @classmethod
    def on_polygon(cls, corners: Floats) -> "Magnifier":
        """Return the magnifier that has a convex polygon in its middle."""
        length, width, angle = _shape(corners)
        stretch = 1.0 if width >= _SLIVER * length else _round_up(_STRETCHED * length / max(width, _SMALLEST))
        first = cls(_pair(corners.mean(axis=0)), max(length, _SMALLEST), angle, stretch)
        seen = first.to_view(corners)
        centre = first.to_chart((seen.min(axis=0) + seen.max(axis=0)) / 2)
        return cls(_pair(centre), max(length * _shape(seen)[0] / _LENGTH, _SMALLEST), angle, stretch)

    @classmethod
    def on_interval(cls, low: float, high: float) -> "Magnifier":
        """Return the magnifier on a piece of the two-layer strip, whose height means nothing."""
        radius = max((high - low) / _LENGTH, _SMALLEST) * 1.2
        return cls(((low + high) / 2, 0.0), radius, 0.0, radius * _STRIP_HEIGHT / STRIP)

    @classmethod
    def on_window(cls, window: Window, half_size: tuple[float, float]) -> "Magnifier":
        """Return the plain magnifier that shows all of `window` in a view of that half width and height."""
        x0, x1, y0, y1 = window
        radius = max((x1 - x0) / half_size[0], (y1 - y0) / half_size[1]) / 2
        return cls(((x0 + x1) / 2, (y0 + y1) / 2), max(radius, _SMALLEST))

    @property
    def matrix(self) -> Floats:
        """The symmetric matrix that takes an offset from the centre to the view."""
        return self._scaling(self.stretch) / self.radius

    def to_view(self, points: Floats) -> Floats:
        """Return where points of the chart are seen; (x, y) is their last axis."""
        return (points - self.centre) @ self.matrix

    def to_chart(self, points: Floats) -> Floats:
        """Return the points of the chart that are seen at `points`."""
        return points @ self._scaling(1 / self.stretch) * self.radius + self.centre

    def field(self, half_size: tuple[float, float]) -> Floats:
        """Return the corners, in the chart, of a view of that half width and height."""
        return self.to_chart(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * half_size)

    def shows(self, corners: Floats, half_size: tuple[float, float]) -> bool:
        """Tell whether a polygon is seen whole, large and wide enough, so that the view need not move."""
        seen = self.to_view(corners)
        length, width, _ = _shape(seen)
        fits = (np.abs(seen) < half_size).all()
        return bool(
            fits and _KEPT_LENGTHS[0] <= length <= _KEPT_LENGTHS[1] and width >= 0.9 * _SLIVER * length
        )

    def _scaling(self, stretch: float) -> Floats:
        across = np.array([-math.sin(self.angle), math.cos(self.angle)])
        return np.eye(2) + (stretch - 1) * np.outer(across, across)


def _shape(corners: Floats) -> tuple[float, float, float]:
    """Return a polygon's longest side, its width across that side, and the side's direction."""
    sides = corners - np.roll(corners, 1, axis=0)
    dx, dy = sides[np.hypot(*sides.T).argmax()].tolist()
    angle = math.atan2(dy, dx)
    across = (corners - corners[0]) @ [-math.sin(angle), math.cos(angle)]
    return math.hypot(dx, dy), float(np.ptp(across)), angle


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(max(value, 1)))
    return next(step * power for step in (1, 2, 3, 5, 10) if step * power >= value)


def _pair(point: Floats) -> tuple[float, float]:
    return float(point[0]), float(point[1])
