"""Where the receiver is, what lies above it, and which way up the record is drawn."""

from engine.core import Data, Geometry, Model, Stack, forward

__all__ = ["POLARITIES", "Geometry", "Stack", "polarity_sign", "record"]

#: The factor on the paper's amplitudes, and the words that go on plots and into exports.
POLARITIES = {
    "paper": (1.0, "the paper's polarity (particle velocity): an impedance increase is a trough"),
    "seg": (-1.0, "SEG normal polarity (pressure): an impedance increase is a peak"),
}


def polarity_sign(polarity: str) -> float:
    """Return the factor that turns the paper's amplitudes into those of `polarity`."""
    if polarity not in POLARITIES:
        raise ValueError(f"polarity is {polarity!r:.40}, but it must be 'paper' or 'seg'")
    return POLARITIES[polarity][0]


def record(model: Model, geometry: Geometry, t_max: float | None = None) -> Data:
    """Return the exact arrivals in a geometry, by default up to the last primary."""
    return forward(model, t_max, free_surface=geometry.free_surface, receiver_on_top=geometry.on_top)
