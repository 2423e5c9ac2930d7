"""The forward map (τ, R) ↦ (σ, α), with its enumeration function ψ (Corollary 2.6)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core.caching import cached_property
from engine.core.checks import Floats, Ints, check_transits
from engine.core.data import Data
from engine.core.display import html_table
from engine.core.factors import root_of
from engine.core.geometry import Geometry
from engine.core.lattice import Lattice, show_k
from engine.core.model import Model, require_model
from engine.core.products import add_marked, node_amplitudes
from engine.core.tree import grow

#: A larger lattice set is not listed just to be shown.
_MOST_TABULATED = 100_000


@dataclass(frozen=True, eq=False)
class Response:
    """A lattice with its amplitudes. `slots[j]` is the slot of the j-th arrival in `data`."""

    lattice: Lattice
    R: Floats
    data: Data
    #: The slots with an arrival; None when that is all of them.
    kept: Ints | None

    @cached_property
    def slots(self) -> Ints:
        """The slot of each arrival."""
        return np.arange(len(self.lattice)) if self.kept is None else self.kept

    @property
    def generic(self) -> bool:
        """Whether ψ is injective and never zero (Definition 4.1)."""
        return self.lattice.starts is None and self.kept is None

    @cached_property
    def smallest_gap(self) -> float | None:
        """The least time between two arrivals; None without two."""
        return float(np.diff(self.data.sigma).min()) if len(self.data) > 1 else None

    def psi(self, slots: ArrayLike) -> Ints:
        """Return ψ for each of `slots`: the arrival's number, from 1, or 0 where the amplitude is zero."""
        wanted = np.asarray(slots)
        if self.kept is None:
            return wanted + 1
        place = self.kept.searchsorted(wanted)
        return np.where(self.kept.searchsorted(wanted, side="right") > place, place + 1, 0)

    @cached_property
    def tie(self) -> tuple[Ints, Ints, float] | None:
        """The earliest two k that arrive together, and their time."""
        return None if self.lattice.starts is None else self.lattice.first_tie()

    @cached_property
    def vanished(self) -> tuple[Ints, int | None] | None:
        """The earliest k with no arrival, and the n whose Rₙ is at a root (None if several k cancel)."""
        if self.kept is None:
            return None
        slot = int(np.argmax(np.append(self.kept, -1) != np.arange(len(self.kept) + 1)))
        vectors = self.lattice.vectors([slot], 2)[1]
        return vectors[0], root_of(self.R, vectors[0]) if len(vectors) == 1 else None

    @property
    def reason(self) -> str:
        """Why the model is not generic; empty when it is."""
        reasons = []
        if self.tie:
            first, second, time = self.tie
            reasons.append(f"k = {show_k(first)} and {show_k(second)} arrive together, at {time:.10g}")
        if self.vanished:
            k, n = self.vanished
            cause = (
                "it cancels with others" if n is None else f"R[{n}] = {self.R[n]:.10g} is a zero of a(R,k)"
            )
            reasons.append(f"k = {show_k(k)} has no arrival: {cause}")
        return "; ".join(reasons)


def respond(lattice: Lattice, R: Floats, *, through_top: bool = True) -> Response:
    """Put amplitudes on a lattice and drop the true zeros. A change of R alone can reuse the lattice."""
    alpha = node_amplitudes(lattice.tree, R, through_top=through_top).take(lattice.order)
    if (starts := lattice.starts) is not None:
        alpha = add_marked(lambda terms: np.add.reduceat(terms, starts[:-1]), (alpha,), len(R))
    zero = np.isnan(alpha)
    if not zero.any():
        return Response(lattice, R, Data._in_order(lattice.times, alpha), None)
    kept = np.flatnonzero(~zero)
    return Response(lattice, R, Data._in_order(lattice.times[kept], alpha[kept]), kept)


def forward(
    model: Model, t_max: float | None = None, *, free_surface: bool = False, receiver_on_top: bool = False
) -> Data:
    """Return a model's exact impulse response: every primary and every multiple.

    Parameters
    ----------
    model : Model
        The layered medium.
    t_max : float, optional
        The record's end, in the unit of `model.tau`. By default it is the last primary.
    free_surface : bool
        Put a free surface at the receiver, and record its multiples too. If the receiver is on the top
        interface, the free surface takes that interface's place.
    receiver_on_top : bool
        Put source and receiver on the top interface (section 7.1 of the paper): `tau[0]` counts as 0, and
        waves lose nothing in crossing that interface.

    Returns
    -------
    Data
        The arrivals in normal form. Equal times are merged and true zeros dropped; an amplitude that only
        underflowed stays.

    Raises
    ------
    ValueError
        If the record needs more than 20 million lattice nodes.

    Examples
    --------
    >>> data = forward(Model([1, 1, 1, 1], [0.3, -0.4, 0.5, 0.2]))
    >>> data.sigma.tolist(), data.alpha.round(9).tolist()
    ([1.0, 2.0, 3.0, 4.0], [0.3, -0.364, 0.33852, 0.2775864])
    >>> forward(Model([1, 5], [0.5, 0.2]), t_max=3, free_surface=True)
    Data(sigma=[1.0, 2.0, 3.0], alpha=[0.5, 0.25, 0.125])
    """
    stack = Geometry(receiver_on_top, free_surface).stack(require_model(model))
    data = respond(Lattice(grow(stack.tau, t_max)), stack.R, through_top=stack.through_top).data
    return Data._in_order(data.sigma[1:], data.alpha[1:]) if stack.free else data


@dataclass(frozen=True, eq=False, repr=False)
class Enumeration:
    """A model's lattice set, its enumeration function ψ and the matrix A_ψ. Made by `enumeration`.

    Attributes
    ----------
    data : Data
        The same data as `forward` gives.
    generic : bool
        Whether every k has a time of its own and an amplitude other than zero. If not, `reason` says why.
    size : int
        The number of points in the lattice set.
    lattice_set : ndarray of int
        Every k, one a row, in order of arrival.
    A : ndarray of int
        A_ψ, with ``sigma == tau @ A``, for a generic model.
    """

    _response: Response

    @property
    def data(self) -> Data:
        """The same data as `forward` gives."""
        return self._response.data

    @property
    def generic(self) -> bool:
        """Whether every k has a time of its own and an amplitude other than zero."""
        return self._response.generic

    @property
    def reason(self) -> str:
        """Why the model is not generic; empty when it is."""
        return self._response.reason

    @property
    def size(self) -> int:
        """The exact number of points in the lattice set, however many."""
        return self._response.lattice.size

    @property
    def lattice_set(self) -> Ints:
        """Every k of the lattice set, one a row, in order of arrival."""
        return self._response.lattice.points()[1]

    @property
    def A(self) -> Ints:
        """A_ψ, the (M+1) × d matrix with σ = τ·A_ψ. Only a generic model has one."""
        if not self.generic:
            raise ValueError(f"only a generic model has an enumeration matrix, but {self.reason}")
        return self.lattice_set.T

    def psi(self, k: ArrayLike) -> int:
        """Return ψ(k): the number, from 1, of the arrival that `k` belongs to, or 0 if that sums to zero.

        Parameters
        ----------
        k : array_like of int
            How often a wave crosses each layer down and up again, starting with k₀ = 1.

        Examples
        --------
        >>> enumeration(Model([1, 0.4, 0.9], [0.3, -0.4, 0.5])).psi([1, 1, 1])
        5
        """
        lattice = self._response.lattice
        slot = lattice.slot(check_transits(k, len(lattice.tau)))
        if slot is None:
            raise ValueError(f"k = {show_k(k)} is not in the lattice set: it arrives after the record's end")
        return int(self._response.psi(slot))

    def to_dict(self) -> dict[str, Floats | Ints]:
        """Return a row for each k of the lattice set: `k0`, `k1` …, its time `sigma`, and `psi`."""
        slots, k = self._response.lattice.points()
        entries = {f"k{n}": column for n, column in enumerate(k.T)}
        return {**entries, "sigma": self._response.lattice.times[slots], "psi": self._response.psi(slots)}

    def __repr__(self) -> str:
        kind = "generic" if self.generic else "not generic"
        return f"<Enumeration: {self.size:,} lattice points, {len(self.data):,} arrivals, {kind}>"

    def _repr_html_(self) -> str:
        columns = self.to_dict() if self.size <= _MOST_TABULATED else self.data.to_dict()
        return html_table(repr(self)[1:-1], columns, notes=filter(None, [self.reason]))


def enumeration(model: Model, t_max: float | None = None) -> Enumeration:
    """Return which transit count vectors k make which arrival.

    Parameters
    ----------
    model : Model
        The layered medium.
    t_max : float, optional
        The record's end, in the unit of `model.tau`. By default it is the last primary.

    Returns
    -------
    Enumeration
        With `lattice_set`, `size`, `psi(k)`, the matrix `A`, `data`, `generic` and `reason`.

    Examples
    --------
    >>> found = enumeration(Model([1, 0.4, 0.9], [0.3, -0.4, 0.5]))
    >>> found
    <Enumeration: 5 lattice points, 5 arrivals, generic>
    >>> found.psi([1, 2, 0]), found.A.tolist()
    (3, [[1, 1, 1, 1, 1], [0, 1, 2, 3, 1], [0, 0, 0, 0, 1]])
    """
    return Enumeration(respond(Lattice(grow(require_model(model).tau, t_max)), model.R))
