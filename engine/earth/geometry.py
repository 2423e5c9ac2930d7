"""Where the receiver is, what lies above it, and which way up the record is drawn."""

from dataclasses import dataclass

import numpy as np

from engine.core import Data, Floats, Lattice, Model, grow, respond

#: The factor on the paper's amplitudes, and the words that go on plots and into exports.
POLARITIES = {
    "paper": (1.0, "the paper's polarity (particle velocity): an impedance increase is a trough"),
    "seg": (-1.0, "SEG normal polarity (pressure): an impedance increase is a peak"),
}


@dataclass(frozen=True, eq=False)
class Stack:
    """The interfaces as the waves meet them in one geometry. Unlike a model's, R[0] may be −1."""

    tau: Floats
    R: Floats
    #: Whether waves lose amplitude in crossing interface 0.
    through_top: bool = True
    #: Whether interface 0 is a free surface. Its own echo is the source pulse, and is not recorded.
    free: bool = False
    #: How many interfaces were put in front of the model's.
    added: int = 0


@dataclass(frozen=True)
class Geometry:
    """The paper's geometry, or its changes: the receiver `on_top` (section 7.1), and a `free_surface`."""

    on_top: bool = False
    free_surface: bool = False

    def stack(self, model: Model) -> Stack:
        """Return the interfaces that make the record.

        A free surface is an interface at the receiver with nothing above, so R = −1 in the paper's sign.
        Where the receiver is on the top interface, the free surface takes that interface's place.
        """
        tau, R = model.tau, model.R
        if not self.free_surface:
            return Stack(np.append(0.0, tau[1:]), R, through_top=False) if self.on_top else Stack(tau, R)
        skip = int(self.on_top or tau[0] == 0)
        tau, R = np.append(0.0, tau[skip:]), np.append(-1.0, R[skip:])
        return Stack(tau, R, through_top=False, free=True, added=1 - skip)

    def __str__(self) -> str:
        place = "on the top interface" if self.on_top else "above the top interface"
        return f"receiver {place}, {'with a' if self.free_surface else 'no'} free surface"


def polarity_sign(polarity: str) -> float:
    """Return the factor that turns the paper's amplitudes into those of `polarity`."""
    if polarity not in POLARITIES:
        raise ValueError(f"polarity is {polarity!r:.40}, but it must be 'paper' or 'seg'")
    return POLARITIES[polarity][0]


def record(model: Model, geometry: Geometry, t_max: float | None = None) -> Data:
    """Return the exact arrivals in a geometry, by default up to the last primary.

    >>> data = record(Model([1, 5], [0.5, 0.2]), Geometry(free_surface=True), t_max=3)
    >>> data.sigma.tolist(), data.alpha.tolist()
    ([1.0, 2.0, 3.0], [0.5, 0.25, 0.125])
    """
    stack = geometry.stack(model)
    data = respond(Lattice(grow(stack.tau, t_max)), stack.R, through_top=stack.through_top).data
    return Data._in_order(data.sigma[1:], data.alpha[1:]) if stack.free else data
