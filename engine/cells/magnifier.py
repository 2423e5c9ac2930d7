"""The magnifier: an affine map that makes a cell large, and a sliver wide enough to see."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from engine.cells.chart import HEIGHT, STRIP, Window, clip
from engine.core import Bools, Floats, cached_property

#: The view is the square from −1 to 1. A cell is shown this long, and kept while it is in this range.
_LENGTH, _KEPT_LENGTHS = 1.0, (0.82, 2.0)
#: A cell thinner than this share of its length is a sliver, and is stretched to at least the second.
_SLIVER, _STRETCHED = 1 / 8, 1 / 4
#: Half the height at which the strip of two layers is shown, and the least width of a cell in it.
_STRIP_HEIGHT, _STRIP_WIDTH = 0.5, 0.3
#: A smaller view than this would show only rounding errors.
_SMALLEST = 1e-14
_EXTENT = np.array([1.0, HEIGHT])

VIEW = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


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
    #: Whether the chart is the strip of two layers, whose height means nothing.
    strip: bool = False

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
    def on_window(cls, window: Window, *, strip: bool = False) -> "Magnifier":
        """Return the magnifier that shows all of `window` unstretched; of the strip, all of its width."""
        x0, x1, y0, y1 = window
        radius = max((x1 - x0) / 2, 0 if strip else (y1 - y0) / 2, _SMALLEST)
        if strip:
            return cls(((x0 + x1) / 2, 0.0), radius, 0.0, radius * _STRIP_HEIGHT / STRIP, strip=True)
        return cls(((x0 + x1) / 2, (y0 + y1) / 2), radius)

    @classmethod
    def on_point(cls, point: Floats, arrivals: int, *, strip: bool = False) -> "Magnifier":
        """Return a magnifier on a τ that has no cell, about as wide as cells with so many arrivals are."""
        (x, y), half = _pair(point), min(0.3, 2.5 * min(arrivals, 10**6) ** -1.3)
        return cls.on_window((x - half, x + half, y - half, y + half), strip=strip)

    @classmethod
    def on_cell(cls, corners: Floats, last: "Magnifier | None" = None, *, strip: bool = False) -> "Magnifier":
        """Return a magnifier that shows a cell well: the `last` one if it does, or that one moved along."""
        if last is not None and last.shows(corners):
            return last
        if strip:
            low, high = corners[:, 0].min().item(), corners[:, 0].max().item()
            margin = 0.7 * (high - low)
            left = max(low - margin, -0.1 * margin)
            return cls.on_window((left, left + high - low + 2 * margin, 0, 0), strip=True)
        fresh = cls.on_polygon(corners)
        if fresh.stretch == 1:
            # Beyond the triangle there is nothing to see.
            reach = np.minimum(0.9 * fresh.radius, _EXTENT / 2)
            fresh = fresh.centred_on(np.clip(fresh.centre, reach, _EXTENT - reach))
        if last is not None and (last.stretch == 1) == (fresh.stretch == 1):
            moved = last.centred_on(np.array(fresh.centre))
            return moved if moved.shows(corners) else fresh
        return fresh

    def centred_on(self, point: Floats) -> "Magnifier":
        """Return the same magnifier over another point of the chart."""
        return replace(self, centre=_pair(point))

    @cached_property
    def matrix(self) -> Floats:
        """The symmetric matrix that takes an offset from the centre to the view."""
        return self._scaling(self.stretch) / self.radius

    def to_view(self, points: Floats) -> Floats:
        """Return where points of the chart are seen; (x, y) is their last axis."""
        return (points - self.centre) @ self.matrix

    def to_chart(self, points: Floats) -> Floats:
        """Return the points of the chart that are seen at `points`."""
        return points @ self._scaling(1 / self.stretch) * self.radius + self.centre

    @cached_property
    def field(self) -> Floats:
        """The corners of the view, in the chart."""
        return self.to_chart(VIEW)

    def covers(self, point: Floats) -> bool:
        """Tell whether a point of the chart is in view."""
        return bool((np.abs(self.to_view(point)) <= 1).all())

    def shows(self, corners: Floats) -> bool:
        """Tell whether a polygon is seen whole, large and wide enough, so that the view need not move."""
        seen = self.to_view(corners)
        length, width, _ = _shape(seen)
        wide = width >= (_STRIP_WIDTH if self.strip else 0.9 * _SLIVER * length)
        return bool(wide and (np.abs(seen) < 0.98).all() and _KEPT_LENGTHS[0] <= length <= _KEPT_LENGTHS[1])

    def polygon(self, corners: Floats) -> Floats:
        """Return what is seen of a convex polygon of the chart."""
        seen = self.to_view(corners)
        for axis, sign in ((0, 1), (0, -1), (1, 1), (1, -1)):
            seen = clip(seen, 1 - sign * seen[:, axis])
        return seen

    def segments(self, ends: Floats) -> tuple[Floats, Bools]:
        """Return what is seen of segments of the chart, shaped (n, 2, 2), and which of them are seen."""
        seen = self.to_view(ends)
        start, step = seen[:, 0], seen[:, 1] - seen[:, 0]
        step = np.where(step == 0, 1e-200, step)
        limits = np.sort([(-1 - start) / step, (1 - start) / step], axis=0)
        shares = np.stack([limits[0].max(axis=1, initial=0), limits[1].min(axis=1, initial=1)], axis=1)
        kept = shares[:, 0] < shares[:, 1]
        return start[kept, None] + shares[kept, :, None] * step[kept, None], kept

    def _scaling(self, stretch: float) -> Floats:
        x, y, more = -math.sin(self.angle), math.cos(self.angle), stretch - 1
        return np.array([[1 + more * x * x, more * x * y], [more * x * y, 1 + more * y * y]])


def _shape(corners: Floats) -> tuple[float, float, float]:
    """Return a polygon's longest side, its width across that side, and the side's direction."""
    points = [complex(x, y) for x, y in corners.tolist()]
    length, angle = cmath.polar(max((point - points[n - 1] for n, point in enumerate(points)), key=abs))
    across = [((point - points[0]) * cmath.rect(1, -angle)).imag for point in points]
    return length, max(across) - min(across), angle


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(max(value, 1)))
    return next(step * power for step in (1, 2, 3, 5, 10) if step * power >= value)


def _pair(point: Floats) -> tuple[float, float]:
    return float(point[0]), float(point[1])
