"""Where the receiver is, and what lies above it."""

from dataclasses import dataclass

import numpy as np

from engine.core.checks import Floats
from engine.core.model import Model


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

    def __post_init__(self) -> None:
        for name, value in (("receiver_on_top", self.on_top), ("free_surface", self.free_surface)):
            if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
                raise ValueError(f"{name} is {value!r:.40}, but it must be True or False")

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
