"""An earth model in thickness, velocity and density, and its link with (τ, R)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core import Floats, Model, check_vector, require

#: The top velocity, in m/s, of a model that comes without an earth table.
TOP_VELOCITY = 4000.0


@dataclass(frozen=True, init=False, eq=False)
class Earth:
    """M + 2 rows in SI units: the medium from the receiver to the top interface, M layers, the half-space.

    The half-space's thickness has no effect on the waves; it only says how much of it to draw.

    >>> Earth([100, 50, 0], [2000, 2500, 2000], [2000, 2400, 2000]).model()
    Model(tau=[0.1, 0.04], R=[-0.2, 0.2])
    """

    thickness: Floats
    velocity: Floats
    density: Floats

    def __init__(self, thickness: ArrayLike, velocity: ArrayLike, density: ArrayLike) -> None:
        for name, values in (("thickness", thickness), ("velocity", velocity), ("density", density)):
            object.__setattr__(self, name, check_vector(name, values))
        rows = len(self.thickness)
        if not rows == len(self.velocity) == len(self.density):
            raise ValueError(
                "thickness, velocity and density must have equal lengths: one entry for each row"
            )
        if rows < 3:
            raise ValueError(
                f"an earth table needs at least 3 rows (top medium, layer and half-space), not {rows}"
            )
        outer = np.isin(np.arange(rows), (0, rows - 1))
        good = np.where(outer, self.thickness >= 0, self.thickness > 0)
        require("thickness", self.thickness, good, "it must be above 0 (the first and last rows may be 0)")
        require("velocity", self.velocity, self.velocity > 0, "it must be above 0")
        require("density", self.density, self.density > 0, "it must be above 0")

    @property
    def impedance(self) -> Floats:
        """Z = ρv of each row."""
        return self.velocity * self.density

    @property
    def times(self) -> Floats:
        """The two-way time across each row."""
        return 2 * self.thickness / self.velocity

    def model(self) -> Model:
        """Return (τ, R) by the paper's formula (1.4), in its sign: R < 0 where impedance rises."""
        with np.errstate(all="ignore"):  # Model names the entry that overflowed
            Z = self.impedance
            return Model(self.times[:-1], (Z[:-1] - Z[1:]) / (Z[:-1] + Z[1:]))

    def makes(self, model: Model) -> bool:
        """Tell whether this earth has the τ and R of `model`, to rounding."""
        own = self.model()
        return (
            own.layers == model.layers
            and np.allclose(own.tau, model.tau, rtol=1e-13, atol=0)
            and np.allclose(own.R, model.R, rtol=0, atol=1e-13)
        )

    def depth_at(self, times: Floats) -> Floats:
        """Return the depth under the receiver at two-way `times`; the outer rows go on without end."""
        tops, depths = (np.append(0.0, part[:-1].cumsum()) for part in (self.times, self.thickness))
        row = np.maximum(tops.searchsorted(times, side="right") - 1, 0)
        return depths[row] + (times - tops[row]) * self.velocity[row] / 2

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Earth) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[bytes, ...]:
        return self.thickness.tobytes(), self.velocity.tobytes(), self.density.tobytes()


def relative_impedance(R: Floats) -> Floats:
    """Return the impedance of every medium as a multiple of the top one's, which is all that R fixes.

    >>> relative_impedance(np.array([-0.5, 0.5])).tolist()
    [1.0, 3.0, 1.0]
    """
    return np.append(1.0, np.cumprod((1 - R) / (1 + R)))


def gardner(velocity: Floats) -> Floats:
    """Return density in kg/m³ from velocity in m/s by Gardner's relation, ρ = 310·v^¼."""
    return 310 * velocity**0.25


def earth_of(model: Model, held: Earth | None = None) -> Earth:
    """Return an earth with the given (τ, R), which leave one number of each row free.

    The densities and the top velocity of `held` are kept, so R sets the velocities and τ the thicknesses;
    rows that it lacks repeat its last density. With nothing held, density follows Gardner's relation.
    """
    if held is not None and held.makes(model):
        return held
    with np.errstate(all="ignore"):  # Earth names the entry that overflowed
        ratios = relative_impedance(model.R)
        if held is None:
            velocity = TOP_VELOCITY * ratios**0.8
            return Earth(np.append(model.tau, 0) * velocity / 2, velocity, gardner(velocity))
        density = held.density[np.minimum(np.arange(len(ratios)), len(held.density) - 1)]
        velocity = held.velocity[0] * ratios * (density[0] / density)
        return Earth(np.append(model.tau, held.times[-1]) * velocity / 2, velocity, density)
