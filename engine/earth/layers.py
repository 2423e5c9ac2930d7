"""An earth model in thickness, velocity and density, and its link with (τ, R)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.core import Floats, Model, check_vector, counted, frozen, html_table, require

#: The top velocity, in m/s, of a model that comes without an earth table.
TOP_VELOCITY = 4000.0


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Earth:
    """A layer table of M + 2 rows: the medium under the receiver, M layers, and the half-space.

    Parameters
    ----------
    thickness : array_like
        In m. The first is the distance from the receiver to the top interface. The half-space's has no
        effect on the waves, and may be 0, infinite, NaN or left out.
    velocity : array_like
        P-wave velocity, in m/s.
    density : array_like
        Bulk density, in kg/m³.

    Attributes
    ----------
    remarks : tuple of str
        What `read` did to the file's table.

    Examples
    --------
    >>> earth = Earth([100, 50], [2000, 2500, 2000], [2000, 2400, 2000])
    >>> earth
    <Earth of 1 layer, 150 m deep, at 2000 to 2500 m/s>
    >>> earth.model()
    Model(tau=[0.1, 0.04], R=[-0.2, 0.2])
    """

    thickness: Floats
    velocity: Floats
    density: Floats
    remarks: tuple[str, ...] = ()

    def __init__(self, thickness: ArrayLike, velocity: ArrayLike, density: ArrayLike) -> None:
        for name, values in (("velocity", velocity), ("density", density)):
            object.__setattr__(self, name, check_vector(name, values))
        object.__setattr__(self, "thickness", _thicknesses(thickness, len(self.velocity)))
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
        """Z = ρv of each row, in kg/(m²·s)."""
        return self.velocity * self.density

    @property
    def times(self) -> Floats:
        """The two-way time across each row, in s."""
        return 2 * self.thickness / self.velocity

    def model(self) -> Model:
        """Return (τ, R) by the paper's formula (1.4), in its sign: R < 0 where impedance rises.

        Examples
        --------
        >>> Earth([100, 50, 0], [2000, 3000, 2000], [2000] * 3).model().R
        array([-0.2,  0.2])
        """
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

    def to_dict(self) -> dict[str, Floats]:
        """Return the columns `thickness`, `velocity` and `density`, as `pandas.DataFrame` takes them."""
        return {"thickness": self.thickness, "velocity": self.velocity, "density": self.density}

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        units = {"thickness": "m", "velocity": "m/s", "density": "kg/m³"}
        return html_table(self._summary(), self.to_dict(), units, self.remarks)

    def _summary(self) -> str:
        layers, depth = counted(len(self.thickness) - 2, "layer"), self.thickness.sum()
        velocities = f"{self.velocity.min():.4g} to {self.velocity.max():.4g} m/s"
        return f"Earth of {layers}, {depth:.6g} m deep, at {velocities}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Earth) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[bytes, ...]:
        return self.thickness.tobytes(), self.velocity.tobytes(), self.density.tobytes()


def _thicknesses(given: Any, rows: int) -> Floats:
    """Return a thickness for each row. The half-space's is 0 unless a finite one is given."""
    if hasattr(given, "__array__") and not np.ma.is_masked(given):
        given = np.asarray(given)
    if isinstance(given, list | tuple | np.ndarray) and np.iterable(given) and len(given) == rows > 0:
        last = given[-1]
        if last is None or (isinstance(last, float | np.floating) and not np.isfinite(last)):
            given = given[:-1]
    values = check_vector("thickness", given)
    return frozen(np.append(values, 0.0)) if len(values) == rows - 1 else values


def relative_impedance(R: Floats) -> Floats:
    """Return the impedance of every medium as a multiple of the top one's, which is all that R fixes.

    >>> relative_impedance(np.array([-0.5, 0.5])).tolist()
    [1.0, 3.0, 1.0]
    """
    return np.append(1.0, np.cumprod((1 - R) / (1 + R)))


def log_impedance(R: Floats) -> Floats:
    """Return the logarithm of `relative_impedance`. An R of ±1 or beyond counts as just inside."""
    return np.append(0.0, -2 * np.cumsum(np.arctanh(np.clip(R, -1 + 1e-12, 1 - 1e-12))))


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
