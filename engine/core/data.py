"""The delta train (σ, α)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.checks import Floats, check_vector, frozen


@dataclass(frozen=True, init=False, eq=False)
class Data:
    """Arrivals with times `sigma` and amplitudes `alpha`, in the paper's sign.

    The arrivals are sorted, those at identical times are added up, and zeros are kept.

    >>> Data([2, 1, 2], [0.25, 0.0, 0.5])
    Data(sigma=array([1., 2.]), alpha=array([0.  , 0.75]))
    """

    sigma: Floats
    alpha: Floats

    def __init__(self, sigma: ArrayLike, alpha: ArrayLike) -> None:
        times, amplitudes = check_vector("sigma", sigma), check_vector("alpha", alpha)
        if len(times) != len(amplitudes):
            raise ValueError(
                f"sigma has {len(times)} entries and alpha has {len(amplitudes)}, "
                "but their lengths must be equal: one of each for every arrival"
            )
        if not (times[1:] > times[:-1]).all():
            times, where = np.unique(times, return_inverse=True)
            amplitudes = check_vector("alpha", np.bincount(where, amplitudes))
        self._hold(times, amplitudes)

    @classmethod
    def _in_order(cls, sigma: Floats, alpha: Floats) -> "Data":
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

    def __reduce__(self) -> tuple[type["Data"], tuple[Floats, Floats]]:
        return Data, (self.sigma, self.alpha)
