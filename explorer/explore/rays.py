"""The layered medium, with the ray paths of the selected arrival and their trees (section 6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from bokeh.models import Line, Quad, Scatter, Segment

from engine.core import TooLargeError, amplitude
from engine.rays import Scattering, count_paths, interface_depths, ray, scattering, tree_edges
from explorer.derived import Snapshot, forward
from explorer.frame import palette
from explorer.frame.actions import Action
from explorer.frame.items import Button, Item, Note, Number, row
from explorer.frame.layers import fill
from explorer.frame.picture import Picture
from explorer.frame.words import counted, figure, sub
from explorer.scene import Values
from explorer.scene.checks import integer

#: The tree stands to the right of the ray, between these multiples of the ray's duration.
_TREE = 1.08, 1.42


@dataclass(frozen=True)
class _Shown:
    layers: dict[str, dict[str, Any]]
    duration: float
    depth: float
    caption: str


class RaysPicture(Picture):
    """One scattering sequence at a time; with nothing selected, the last primary's."""

    key, title, downward = "rays", "Ray paths", True

    def __init__(self) -> None:
        super().__init__("time (s), then the path's tree", "depth (s)")
        self.plot.center = []
        line = {"x0": "x0", "y0": "y0", "x1": "x1", "y1": "y1"}
        rock = Quad(
            left="left", right="right", top="top", bottom="bottom", fill_alpha="alpha", line_color=None
        )
        rock.fill_color = palette.ROCK
        self._layers = {
            "layers": self.layer(
                rock,
                Segment(x0="left", x1="right", y0="top", y1="top", line_color=palette.MUTED, line_width=0.7),
                name="layers",
            ),
            "names": self.labels("names", 11, palette.MUTED, text_baseline="middle", x_offset=2),
            "primary": self.layer(
                Line(x="x", y="y", line_color=palette.PRIMARY, line_width=2), name="primary"
            ),
            "ray": self.layer(
                Line(x="x", y="y", line_color=palette.SELECTED, line_width=2, line_join="round"), name="ray"
            ),
            "tree": self.layer(
                Segment(line_color=palette.INK, line_width=1.3, **line),
                Scatter(x="x1", y="y1", size=5, line_color=None, fill_color=palette.INK),
                name="tree",
            ),
        }

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the buttons that step through the paths, and the box that reaches any one."""
        total = _paths(s)
        number = min(s.path_number, total)
        return [
            row(
                Button("◂", _step(-1), disabled=number <= 1, hint="Previous path", style="icon"),
                Number(
                    "path_number",
                    "Path",
                    value=number,
                    change=_go_to,
                    disabled=total <= 1,
                    style="short unlabelled",
                ),
                Button("▸", _step(1), disabled=number >= total, hint="Next path", style="icon"),
                Note(f"of {total:,}" if total < 10**5 else "of many", hint=f"Exactly {total:,}"),
            )
        ]

    def compute(self, s: Snapshot) -> _Shown:
        """Trace the chosen path."""
        slot = forward.selected_slot(s)
        selected = slot is not None
        k = s.selected if selected else (1,) * len(s.tau)
        total, path, whole = _path(s.R, k, s.path_number)
        time, depth = ray(s.tau, path.walk())
        levels, duration = interface_depths(s.tau), float(time[-1]) or s.tau[1]
        across, interfaces = tree_edges(path.branching)
        x, y = duration * (_TREE[0] + (_TREE[1] - _TREE[0]) * across), levels[interfaces.astype(int) + 1]
        # Deeper layers than the path reaches are left below the edge, so that its own are not squeezed.
        bottom = 1.12 * float(depth.max()) or s.tau[1]
        edges, right = np.append(levels[1:], 3 * levels[-1]), 1.47 * duration
        named = [n for n in range(len(s.tau)) if s.tau[n] > bottom / 6]
        layers = {
            "ray" if selected else "primary": {"x": time, "y": depth},
            "tree": {"x0": x[:, 0].copy(), "x1": x[:, 1].copy(), "y0": y[:, 0].copy(), "y1": y[:, 1].copy()},
            "layers": {
                "left": np.full(len(s.tau), -right),
                "right": np.full(len(s.tau), 3 * right),
                "top": edges[:-1],
                "bottom": edges[1:],
                "alpha": np.resize([0.2, 0.45], len(s.tau)),
            },
            "names": {
                "x": [-0.1 * duration] * len(named),
                "y": [float(levels[n : n + 2].mean()) for n in named],
                "text": [sub("τ", n) for n in named],
            },
        }
        if slot is None:
            return _Shown(layers, duration, bottom, "The last primary. Click any arrival to see its paths.")
        weight, merged = figure(path.weight), forward.lattice(s).multiplicity[slot] > 1
        if total == 1:
            role = "this k's part" if merged else "the amplitude"
            return _Shown(layers, duration, bottom, f"The only path: its weight {weight} is {role}.")
        everything = f"all {total:,}" if total < 10**30 else counted(total, "path")
        ending = f"{everything}: {figure(whole)}".replace(" ", "\N{NO-BREAK SPACE}")
        ending += ", which is this k's part of the arrival." if merged else "."
        caption = f"Weight {weight}, sum so far {figure(path.running_sum)}; {ending}"
        return _Shown(layers, duration, bottom, caption)

    def draw(self, shown: _Shown) -> None:
        """Fill the layers."""
        fill(self._layers, shown.layers)
        self.x_axis.bounds = (0, 1.03 * shown.duration)
        self.fit((-0.1 * shown.duration, 1.47 * shown.duration), (0, shown.depth))
        self.caption(shown.caption)


@lru_cache(maxsize=64)
def _path(R: tuple[float, ...], k: tuple[int, ...], number: int) -> tuple[int, Scattering, float]:
    """Return how many paths k has, the one of this number, and their sum. A move of τ changes none."""
    total = count_paths(k)
    return total, scattering(R, k, min(number, total) - 1), amplitude(R, k)


def _paths(s: Snapshot) -> int:
    try:
        return 1 if forward.selected_slot(s) is None else count_paths(s.selected)
    except TooLargeError:
        return 1


def _go_to(s: Snapshot, number: Any) -> Values:
    return {"path_number": integer(1, _paths(s))("the path's number", number)}


def _step(by: int) -> Action:
    return lambda s: {"path_number": min(max(min(s.path_number, _paths(s)) + by, 1), _paths(s))}
