"""The earth table as logs."""

from dataclasses import replace

from explorer.derived import Snapshot
from explorer.earth.layered import ROCK_CURVES, Layered, layer_frame, rock_sheet
from explorer.earth.tracks import Sheet
from explorer.frame import palette


class Rock(Layered):
    """The earth table as logs."""

    title = "The same table as logs"
    key = "rock"

    def __init__(self) -> None:
        super().__init__(3, gutter=0.8)
        for name in ROCK_CURVES:
            self.curve(name, palette.INK)

    def compute(self, s: Snapshot) -> Sheet:
        """Return the three logs."""
        caption = "Waves see only travel times and ratios of impedance, velocity × density."
        return replace(rock_sheet(s, layer_frame(s, None)), caption=caption)
