"""The delta train (σ, α)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.checks import Floats, check_vector, frozen
from engine.core.display import counted, html_table

_MOST_SHOWN = 8


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Data:
    """A list of arrivals: an impulse response, or picks from a seismogram.

    The arrivals are sorted, and zeros are kept. Rows at identical times are added up, which `invert`
    mentions. A row with a masked entry is dropped.

    Parameters
    ----------
    sigma : array_like
        Two-way arrival times, in the unit of the model's `tau`: usually seconds.
    alpha : array_like
        Amplitudes in the paper's sign, as shares of the source pulse.

    Examples
    --------
    >>> data = Data([2, 1, 2], [0.25, 0.0, 0.5])
    >>> data
    Data(sigma=[1.0, 2.0], alpha=[0.0, 0.75])
    >>> data.to_dict()
    {'sigma': array([1., 2.]), 'alpha': array([0.  , 0.75])}
    """

    sigma: Floats
    alpha: Floats
    #: What `read` did to the file's table.
    remarks: tuple[str, ...] = ()
    _repeated: tuple[float, ...] = ()

    def __init__(self, sigma: ArrayLike, alpha: ArrayLike) -> None:
        times, amplitudes = check_vector("sigma", _filled(sigma)), check_vector("alpha", _filled(alpha))
        if len(times) != len(amplitudes):
            raise ValueError(
                f"sigma has {len(times)} entries and alpha has {len(amplitudes)}, "
                "but their lengths must be equal: one of each for every arrival"
            )
        masks = [
            np.ma.getmaskarray(np.ma.asarray(given)) for given in (sigma, alpha) if np.ma.is_masked(given)
        ]
        if masks:
            kept = ~np.any(masks, axis=0)
            times, amplitudes = times[kept], amplitudes[kept]
        if not (times[1:] > times[:-1]).all():
            times, where, rows = np.unique(times, return_inverse=True, return_counts=True)
            amplitudes = check_vector("alpha", np.bincount(where, amplitudes))
            object.__setattr__(self, "_repeated", tuple(times[rows > 1].tolist()))
        self._hold(times, amplitudes)

    def to_dict(self) -> dict[str, Floats]:
        """Return the columns `sigma` and `alpha`, as `pandas.DataFrame` takes them."""
        return {"sigma": self.sigma, "alpha": self.alpha}

    @classmethod
    def _in_order(cls, sigma: Floats, alpha: Floats) -> Data:
        """Wrap finite arrays whose times already increase, with no copy and no check."""
        data = object.__new__(cls)
        data._hold(sigma, alpha)
        return data

    def _hold(self, sigma: Floats, alpha: Floats) -> None:
        object.__setattr__(self, "sigma", frozen(sigma))
        object.__setattr__(self, "alpha", frozen(alpha))

    def __len__(self) -> int:
        return len(self.sigma)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Data):
            return NotImplemented
        return np.array_equal(self.sigma, other.sigma) and np.array_equal(self.alpha, other.alpha)

    def __hash__(self) -> int:
        return hash((len(self), *self.sigma[:8].tolist(), *self.alpha[:8].tolist()))

    def __reduce__(self) -> tuple[type[Data], tuple[Floats, Floats], dict[str, object]]:
        return Data, (self.sigma, self.alpha), {"_repeated": self._repeated}

    def __repr__(self) -> str:
        if len(self) <= _MOST_SHOWN:
            return f"Data(sigma={self.sigma.tolist()}, alpha={self.alpha.tolist()})"
        times, largest = f"{self.sigma[0]:.6g} to {self.sigma[-1]:.6g}", np.abs(self.alpha).max()
        return f"<Data: {len(self):,} arrivals from {times}, the largest of size {largest:.3g}>"

    def _repr_html_(self) -> str:
        return html_table(f"Data: {counted(len(self), 'arrival')}", self.to_dict())


def repeated_times(data: Data) -> tuple[float, ...]:
    """Return the times at which several of the given rows were added up."""
    return data._repeated


def _filled(values: ArrayLike) -> ArrayLike:
    """Put zeros under a mask, where anything may be stored."""
    return values.filled(0) if isinstance(values, np.ma.MaskedArray) else values
