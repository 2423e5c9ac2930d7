"""What an inversion returns, and the one rule by which every method claims success."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from engine.core import Bools, Floats, Ints, Level, Model, run_starts
from engine.inverse.record import SAME, Record, parents

#: So many reflectors with no multiple between them are what any list of random numbers would give.
_TOO_MANY_UNTESTED = 12
#: A model cannot hold an R of ±1 or beyond, so it holds this, with that sign.
_FOR_IMPOSSIBLE = 0.999


class Role(IntEnum):
    """What a method made of an arrival."""

    UNEXPLAINED = 0
    PRIMARY = 1
    MULTIPLE = 2
    REJECTED = 3
    DOUBTFUL = 4


@dataclass(frozen=True, eq=False)
class Step:
    """One candidate for the next primary, the multiples that it predicts, and the decision."""

    time: float
    #: "primary", "hidden" (under a multiple), "restored" (from its multiples), "rejected" or "doubtful".
    decision: str
    #: The model after this step, as primary times and R.
    primaries: Sequence[float]
    R: Sequence[float]
    #: When each multiple is due, and the arrival found there or −1.
    times: Floats
    where: Ints
    #: Which must be in the data, and their amplitudes; None for a method that looks at times alone.
    due: Bools | None = None
    amplitudes: Floats | None = None

    @property
    def found(self) -> Ints:
        """The arrivals that the candidate explains as its multiples."""
        return self.where[self.where >= 0]

    @property
    def missing(self) -> Bools:
        """Which of its multiples should be in the data, and are not."""
        return self.where < 0 if self.due is None else (self.where < 0) & self.due


@dataclass(frozen=True, eq=False)
class Correction:
    """The sets C₁ … C_{M−3}, the value cₙ taken from each (NaN for an empty one), and the reflectivities."""

    sets: list[Floats]
    #: For each ratio, when the earlier of its two arrivals comes.
    times: list[Floats]
    common: list[float]
    #: R′ from the primaries, R″₀ … R″_{M−4} after Step 10, and all of R″ after Step 11.
    before: list[float]
    after_step_10: list[float]
    after_step_11: list[float]
    #: The n for which Step 10 could not be used, so that the primary was.
    gaps: list[int]


@dataclass(frozen=True, eq=False)
class Account:
    """A method's working, for showing it."""

    steps: Sequence[Step]
    #: The `Role` of each arrival inside the record.
    roles: Ints
    #: The model's amplitude at each of them, where the method worked it out.
    predicted: Floats | None = None
    correction: Correction | None = None


@dataclass(frozen=True, eq=False)
class Inversion:
    """What `invert` found. Arrays with an entry for each reflector are empty when `model` is None."""

    #: What was recovered, even in part; None if nothing.
    model: Model | None
    #: Whether the method finished, explains most arrivals, and found most of the multiples it predicts.
    ok: bool
    #: Why not; or, after a success, what was assumed or mended. Empty if there is nothing to say.
    reason: str
    #: For each reflector, how many multiples in the data turn at it.
    support: Ints
    #: Times of arrivals left out of the model that could be reflectors, and of those proved false.
    doubtful: Floats
    rejected: Floats
    #: Standard errors, from `robust` and `coupled`. Where no noise was given they are 0.
    tau_error: Floats | None
    R_error: Floats | None
    _account: Account = field(repr=False)
    _record: Record = field(repr=False)

    @property
    def confirmed(self) -> Bools:
        """For each reflector, whether some multiple supports it."""
        return self.support > 0


def account(result: Inversion) -> Account:
    """Return a method's working. It is for the dashboard, and so no attribute of the public result."""
    return result._account


def given_record(result: Inversion) -> Record:
    """Return what the method was given, with the noise levels that it used."""
    return result._record


@dataclass(eq=False)
class Findings:
    """What a method hands in: its reflectors with their levels, and what it made of each arrival."""

    primaries: Sequence[float]
    R: Sequence[float]
    levels: Sequence[Level]
    #: For each level, the arrival at each node or −1.
    where: Sequence[Ints]
    account: Account
    #: How many arrivals that the model predicts above the floor are not in the data.
    missing: int = 0
    #: Why it stopped early; empty if it finished.
    failure: str = ""
    remarks: list[str] = field(default_factory=list)
    errors: tuple[Floats, Floats] | None = None


def nothing(record: Record, reason: str) -> Inversion:
    """Return the result for data that no method can start on."""
    empty = Account((), np.zeros(len(record), np.int8))
    return Inversion(
        None, False, reason, np.zeros(0, int), np.zeros(0), np.zeros(0), None, None, empty, record
    )


def conclude(record: Record, found: Findings) -> Inversion:
    """Return the result, with the claim that the findings justify."""
    roles, R = found.account.roles, np.array(found.R, dtype=float)
    impossible, size = ~(np.abs(R) < 1), len(R)
    tau = np.diff(np.maximum(found.primaries, 0), prepend=0.0)
    support = count_support(found.levels, found.where)
    held = np.where(impossible, np.copysign(_FOR_IMPOSSIBLE, R), R)
    model = Model(tau, held) if size > 1 and (tau[1:] > 0).all() else None
    failure = found.failure and f"The method gave up: {found.failure}."
    if impossible.any():
        n = int(impossible.argmax())
        failure += f" The amplitudes make R[{n}] = {R[n]:.3g}, but no reflector reaches ±1."
    failure = failure.strip() or _shortfall(found, support, model)
    remarks = [failure, *found.remarks]
    if record.repeated:
        remarks.append(f"Rows that repeat a time were added up, first at {record.repeated[0]:.10g}.")
    if record.cut:
        remarks.append(f"Arrivals after t_max were left out: {record.cut:,}.")
    errors = (None, None) if model is None or found.errors is None else [e[:size] for e in found.errors]
    return Inversion(
        model,
        not failure,
        " ".join(filter(None, remarks)),
        support[:0] if model is None else support,
        record.sigma[roles == Role.DOUBTFUL],
        record.sigma[roles == Role.REJECTED],
        errors[0],
        errors[1],
        found.account,
        record,
    )


def count_support(levels: Sequence[Level], where: Sequence[Ints]) -> Ints:
    """Count, for each n, the multiples found with kₙ ≠ kₙ₊₁: their times depend on where interface n is."""
    support = np.zeros(len(levels), int)
    below: Floats | float = 0.0
    for n in reversed(range(len(levels))):
        own = where[n] >= 0
        own[0] = False
        support[n] += np.count_nonzero(own)
        if n:
            total, parent = own + below, parents(levels[n]).astype(np.intp, copy=False)
            support[n - 1] = np.add.reduce(total * (levels[n].k != levels[n - 1].k.take(parent)))
            below = np.bincount(parent, total, len(levels[n - 1].k)).astype(float, copy=False)
    return support


def merged(times: Floats, amplitudes: Floats, window: float) -> tuple[Floats, Floats]:
    """Sort predicted arrivals, add up those that coincide, and drop those that cancel."""
    order = times.argsort()
    times, amplitudes = times[order], amplitudes[order]
    if (starts := run_starts(times, window)) is None:
        return times, amplitudes
    total, size = (np.add.reduceat(terms, starts[:-1]) for terms in (amplitudes, np.abs(amplitudes)))
    kept = np.abs(total) > SAME * size
    return times[starts[:-1]][kept], total[kept]


def _shortfall(found: Findings, support: Ints, model: Model | None) -> str:
    roles = found.account.roles
    primaries, multiples = (int(np.count_nonzero(roles == role)) for role in (Role.PRIMARY, Role.MULTIPLE))
    if model is None:
        return "No layer was found: that takes two reflectors."
    if 2 * (primaries + multiples) <= len(roles):
        return f"The model explains only {primaries + multiples:,} of the {len(roles):,} arrivals."
    if found.missing and found.missing >= multiples + primaries * _tied(found):
        due = multiples + found.missing
        return f"The data has only {multiples:,} of the {due:,} multiples that the model predicts."
    untested = int(np.count_nonzero(support == 0))
    predicts = any(len(level.k) > 1 for level in found.levels)
    suspects = untested + (0 if multiples else int(np.count_nonzero(roles == Role.DOUBTFUL)))
    if predicts and suspects >= _TOO_MANY_UNTESTED and 2 * untested > primaries + multiples:
        return f"No multiple supports {untested:,} of the reflectors, so any numbers would fit as well."
    return ""


def _tied(found: Findings) -> bool:
    """Tell whether multiples were found under the primaries, as with equal travel times."""
    return any(step.decision == "hidden" for step in found.account.steps)
