"""Checks of numbers from outside. Each error names the entry, the value and the rule."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

EPS = float(np.finfo(np.float64).eps)


def check_number(name: str, value: object) -> float:
    """Return `value` as a finite float."""
    if getattr(value, "shape", None) == ():  # one entry of an xarray object
        value = np.asarray(value).item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} is {value!r:.40}, but it must be a number")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} is {number}, but it must be a finite number")
    return number


def check_vector(name: str, values: ArrayLike) -> Floats:
    """Return a read-only copy of `values` as a vector of finite floats."""
    if np.ma.is_masked(values):
        first = np.argmax(np.ma.asarray(values).mask)
        raise ValueError(f"{name}[{first}] is masked, but it must be a number")
    # pandas and xarray objects hand over their arrays.
    items: Any = np.asarray(values) if hasattr(values, "__array__") else values
    if isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "fiu":
        vector = items.astype(np.float64)
        require(name, vector, np.isfinite(vector), "it must be a finite number")
    elif isinstance(items, str | bytes | dict | set) or not np.iterable(items):
        raise ValueError(f"{name} must be a list of numbers, not {items!r:.40}")
    else:
        vector = np.array([check_number(f"{name}[{n}]", item) for n, item in enumerate(items)], dtype=float)
    return frozen(vector)


def require(name: str, vector: Floats, good: Bools, rule: str) -> None:
    """Raise for the first entry of `vector` that is not `good`."""
    if not good.all():
        n = int(np.argmin(good))
        raise ValueError(f"{name}[{n}] is {float(vector[n])!r}, but {rule}")


def check_tau(tau: ArrayLike) -> Floats:
    """Return the two-way travel times (τ₀, …, τ_M), M ≥ 1."""
    vector = check_vector("tau", tau)
    if len(vector) < 2:
        raise ValueError(f"tau needs at least 2 entries, tau[0] and one layer, but it has {len(vector)}")
    require("tau", vector[:1], vector[:1] >= 0, "the time to the top interface cannot be negative")
    require("tau", vector, (vector > 0) | (np.arange(len(vector)) == 0), "a layer's time must be above 0")
    if not math.isfinite(2 * sum(vector.tolist())):
        raise ValueError("the sum of tau overflows; use a larger unit of time")
    return vector


def check_reflectivity(R: ArrayLike) -> Floats:
    """Return the reflection coefficients (R₀, …, R_M)."""
    vector = check_vector("R", R)
    require("R", vector, np.abs(vector) < 1, "a reflection coefficient must lie strictly between -1 and 1")
    return vector


def check_t_max(t_max: float) -> float:
    """Return the length of a record."""
    length = check_number("t_max", t_max)
    if length < 0:
        raise ValueError(f"t_max is {length!r}, but a record cannot end before time 0")
    return length


def check_transits(k: ArrayLike, entries: int) -> tuple[int, ...]:
    """Return a transit count vector (Definition 2.1) with as many `entries` as the model has."""
    vector = check_vector("k", k)
    if len(vector) != entries:
        raise ValueError(f"k has {len(vector)} entries, but the model has {entries}")
    require("k", vector, (vector >= 0) & (vector == np.floor(vector)), "it must be a whole number from 0 up")
    require("k", vector[:1], vector[:1] == 1, "every arrival has k[0] = 1")
    reached = np.append(True, vector[:-1] > 0)
    require("k", vector, reached | (vector == 0), "no wave gets there without crossing the layer above")
    return tuple(int(count) for count in vector)


def frozen(vector: Floats) -> Floats:
    """Make `vector` read-only, and return it."""
    vector.flags.writeable = False
    return vector
