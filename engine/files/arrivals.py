"""Arrival data from a file, and its inversion at the precision with which it was printed."""

import math
from dataclasses import dataclass
from typing import Any

from engine.core import EPS, Data, Floats, check_number
from engine.files.headers import ALPHA, SIGMA
from engine.files.tables import Table, read_table
from engine.files.text import shown
from engine.inverse import Inversion, Role, account, invert, is_sampled

ARRIVALS = (SIGMA, ALPHA)


@dataclass(frozen=True)
class Arrivals:
    """Data with no known model.

    `precision` is the step to which the times were printed, and `amplitude_precision` that of the
    amplitudes; 0 means that they were written in full.
    """

    data: Data
    precision: float = 0.0
    name: str = ""
    amplitude_precision: float = 0.0


def read_arrivals(content: bytes, name: str = "") -> tuple[Arrivals, tuple[str, ...]]:
    r"""Return the arrivals in a table of times and amplitudes, and remarks on what was done to read them.

    >>> arrivals, remarks = read_arrivals(b"Time (ms);Amp\n1500,5;-0,4\n1000,0;0,3\n")
    >>> arrivals.data.sigma.tolist(), arrivals.precision, remarks
    ([1.0, 1.5005], 0.0001, ('Converted sigma from ms.', 'Sorted the arrivals by time.'))
    """
    return arrivals_in(read_table(content, [ARRIVALS]), name)


def is_trace(table: Table) -> bool:
    """Tell whether a table of times and amplitudes holds the samples of a trace."""
    written_as_one = "polarity" in table.headings or {"primaries", "multiples"} <= {*table.headings}
    return written_as_one or is_sampled(*(column.values for column in table.columns))


def arrivals_in(table: Table, name: str) -> tuple[Arrivals, tuple[str, ...]]:
    """Return the arrivals of a table that has been read, with remarks."""
    sigma, alpha = table.columns
    if is_trace(table):
        raise ValueError("this is a sampled trace, not a list of arrivals: use `echolattice invert-trace`")
    data, remarks = Data(sigma.values, alpha.values), list(table.remarks)
    if (sigma.values[1:] < sigma.values[:-1]).any():
        remarks.append("Sorted the arrivals by time.")
    if repeated := len(sigma.values) - len(data):
        remarks.append(f"Added up arrivals at identical times: {repeated:,} rows repeat an earlier time.")
    steps = _rounding(sigma.step, sigma.values), _rounding(alpha.step, alpha.values)
    return Arrivals(data, steps[0], shown(name, 80), steps[1]), tuple(remarks)


def arrivals_as_json(arrivals: Arrivals) -> dict[str, Any]:
    """Return the arrivals as a scene stores them."""
    return vars(arrivals) | {"data": [arrivals.data.sigma.tolist(), arrivals.data.alpha.tolist()]}


def arrivals_from_json(stored: dict[str, Any]) -> Arrivals:
    """Return the arrivals that a scene has stored."""
    steps = [abs(check_number(name, stored[name])) for name in ("precision", "amplitude_precision")]
    return Arrivals(Data(*stored["data"]), steps[0], str(stored["name"])[:200], steps[1])


def invert_arrivals(
    arrivals: Arrivals,
    method: str = "robust",
    t_max: float | None = None,
    time_noise: float | None = None,
    amplitude_noise: float | None = None,
    **recording: Any,
) -> tuple[Inversion, tuple[str, ...]]:
    """Invert with the times taken as exact and, if that fails, as rounded. Return the result and remarks.

    A `time_noise` other than None, even 0, overrides both. `recording` is the gain and the geometry, as
    `invert` takes them.
    """

    def attempt(times: float, amplitudes: float) -> Inversion:
        amplitudes = amplitudes if amplitude_noise is None else amplitude_noise
        return invert(arrivals.data, method, t_max, times, amplitudes, **recording)

    exact = attempt(time_noise or 0.0, 0.0)
    # The robust method allows for rounding by itself, unless the step changes from row to row.
    settled = _leaves_nothing(exact) or (exact.ok and bool(account(exact).grid))
    if time_noise is not None or not arrivals.precision or settled:
        return exact, ()
    # Rounding to a step leaves an error that is uniform across it.
    rounded = attempt(arrivals.precision / math.sqrt(12), arrivals.amplitude_precision / math.sqrt(12))
    step = f"their printed precision, {arrivals.precision:.3g}"
    # Some rounded times add up by luck, so taken as exact they can pass with a poorer model.
    if exact.ok and (not rounded.ok or _multiples(rounded) <= _multiples(exact)):
        return exact, ()
    if not rounded.ok:
        return exact, (f"The times fit no model as exact numbers, nor at {step}.",)
    return rounded, (f"The times fit no model as exact numbers, so {step}, was used.",)


def _multiples(result: Inversion) -> int:
    return int((result._account.roles == Role.MULTIPLE).sum())


def _leaves_nothing(result: Inversion) -> bool:
    """Tell whether every arrival is explained, and every multiple that is due was found."""
    explained = _multiples(result) + len(result.support) >= len(result._account.roles)
    return result.ok and explained and not any(step.missing.any() for step in result._account.steps)


def _rounding(step: float, values: Floats) -> float:
    """Return `step`, or 0 if it is no coarser than the floats themselves."""
    return step if step > EPS * float(abs(values).max()) else 0.0
