"""The layered medium (τ, R)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.checks import Floats, check_reflectivity, check_tau
from engine.core.display import counted, html_table, short_list


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Model:
    """An M-layer model: two-way travel times `tau` and reflection coefficients `R`, M + 1 of each.

    Parameters
    ----------
    tau : array_like
        The two-way time across each layer, in seconds or any other one unit. `tau[0]` is the time from the
        receiver to the top interface and back.
    R : array_like
        The reflection coefficient of each interface, strictly between −1 and 1. It has the paper's sign,
        (Z_above − Z_below)/(Z_above + Z_below).

    Examples
    --------
    >>> Model([1, 0.5], [0.3, -0.4]).layers
    1
    >>> Model([1, 0.5], [0.3, 1])
    Traceback (most recent call last):
    ValueError: R[1] is 1.0, but a reflection coefficient must lie strictly between -1 and 1
    """

    tau: Floats
    R: Floats
    #: What `read` did to the file's table.
    remarks: tuple[str, ...] = ()

    def __init__(self, tau: ArrayLike, R: ArrayLike) -> None:
        object.__setattr__(self, "tau", check_tau(tau))
        object.__setattr__(self, "R", check_reflectivity(R))
        if len(self.tau) != len(self.R):
            raise ValueError(
                f"tau has {len(self.tau)} entries and R has {len(self.R)}, but their lengths must be equal: "
                "one of each for every interface"
            )

    @property
    def layers(self) -> int:
        """M, the number of layers between the top and bottom interfaces."""
        return len(self.tau) - 1

    @property
    def primary_times(self) -> Floats:
        """When each interface's primary reflection arrives: τ₀ + … + τₙ."""
        return self.tau[0] + np.append(0.0, np.cumsum(self.tau[1:]))

    def to_dict(self) -> dict[str, Floats]:
        """Return the columns `tau` and `R`, as `pandas.DataFrame` takes them.

        Examples
        --------
        >>> Model([1, 0.5], [0.3, -0.4]).to_dict()
        {'tau': array([1. , 0.5]), 'R': array([ 0.3, -0.4])}
        """
        return {"tau": self.tau, "R": self.R}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return np.array_equal(self.tau, other.tau) and np.array_equal(self.R, other.R)

    def __hash__(self) -> int:
        return hash((*self.tau.tolist(), *self.R.tolist()))

    def __reduce__(self) -> tuple[type[Model], tuple[Floats, Floats]]:
        return Model, (self.tau, self.R)

    def __repr__(self) -> str:
        lists = f"tau={short_list(self.tau)}, R={short_list(self.R)}"
        return f"<Model of {self.layers:,} layers: {lists}>" if "..." in lists else f"Model({lists})"

    def _repr_html_(self) -> str:
        return html_table(f"Model of {counted(self.layers, 'layer')}", self.to_dict())


def require_model(model: object, name: str = "model") -> Model:
    """Return a caller's argument if it is a model."""
    if not isinstance(model, Model):
        hint = "; call its .model()" if callable(getattr(model, "model", None)) else ""
        raise ValueError(f"{name} must be a Model, not {type(model).__name__}{hint}")
    return model
