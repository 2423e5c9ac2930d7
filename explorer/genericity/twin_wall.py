"""Where the twin is among the cells: on a wall, so it is not generic."""

from collections.abc import Sequence
from dataclasses import replace

from engine.core import Ints
from explorer.derived import NotComputedError, Snapshot, forward, genericity
from explorer.explore.simplex import Shown, SimplexPicture
from explorer.explore.simplex_magnified import tag
from explorer.explore.walls import equation
from explorer.frame.items import Item
from explorer.frame.picture import Picture
from explorer.frame.words import short_k
from explorer.scene.model import MOST_LAYERS


class TwinWallPicture(SimplexPicture):
    """The cell's picture for the twin, or without one for my earth. The ring cannot be moved here."""

    key, title = "wall", "A twin lies on a wall"
    tapped, dragged = Picture.tapped, Picture.dragged  # type: ignore[assignment]

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return no choice of layers, since the section must cross the twin's wall."""
        return ()

    def compute(self, s: Snapshot) -> Shown:
        """Find the walls round the twin."""
        if (twin := genericity.shown_twin(s)) is None:
            shown = super().compute(Snapshot.of(tau=s.tau, R=s.R, zoom=s.zoom))
            if not forward.complete(s):
                return replace(shown, caption="The cell is not computed: too many echoes.")
            place = "inside a cell" if forward.lattice(s).starts is None else "on a wall"
            return replace(shown, caption=f"The ring is my earth, {place}.")
        model = twin.model
        if model.layers > MOST_LAYERS:
            raise NotComputedError(f"Not drawn: the twin has more than {MOST_LAYERS} layers.")
        section = _crossing_layers(twin.k)
        shown = super().compute(Snapshot.of(tau=model.tau, R=model.R, zoom=s.zoom, section_layers=section))
        layers = shown.layers | tag("on", equation(twin.k, twin.k**0))
        return Shown(
            shown.field, layers, f"The ring is the twin: its last primary meets {short_k(twin.k.tolist())}."
        )

    def draw(self, shown: Shown) -> None:
        """Fill the layers."""
        super().draw(shown)
        self.handles()


def _crossing_layers(k: Ints) -> list[int]:
    """Return three layers whose section crosses the wall on which `k` meets the last primary."""
    return sorted([*dict.fromkeys([int(k.argmax()), len(k) - 1, 1, 2, 3])][:3])
