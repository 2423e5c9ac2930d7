"""The search for picks: go through them in order, and keep the likeliest few accounts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.inverse.findings import Role
from engine.inverse.likelihood import UNTOLD, Likelihood
from engine.inverse.picks.hypothesis import Assumptions, Hypothesis, Picks
from engine.inverse.picks.solution import Solution
from engine.inverse.record import STEP, GaveUpError, Record

#: So many accounts are kept, or more while several assumptions compete; none whose odds lag by more.
_WIDTH, _LAG = 12, 16.0
#: The multiples of a primary are still to come, so until the end it ranks this much above its odds.
_TO_COME = 2.0
#: Calling everything a stray is safe and leads nowhere. Past so many and a quarter, each costs as much.
_FEW_STRAYS = 2
#: Numbers beyond this, or its inverse, have no variance that a float can hold.
_EXTREME = 1e-100
#: Lists of up to so many picks get a second, wider search if the first leaves over a fifth unexplained.
_MOST_FOR_RETRY = 100
#: First guesses of the gain give the largest pick these shares of the source pulse.
_LARGEST_SHARES = (0.1, 0.22, 0.45, 0.8)
#: First guesses of untold noise: in time as a share of the record, in amplitude of the largest pick.
_NOISES = ((0.0, 0.0), (1e-4, 1e-3), (1.2e-3, 8e-3))


def search_picks(record: Record) -> Solution | None:
    """Return the likeliest account of the picks. What was not told is varied, unless they fit without."""
    scales = np.abs(record.alpha).max(), record.end
    if min(scales) < _EXTREME or max(*scales, record.time_noise, record.amplitude_noise) > 1 / _EXTREME:
        return None
    likelihood, work = Likelihood(record), record.work

    def search(
        assumptions: Sequence[Assumptions], share: float, rivals: list[Hypothesis], most: int = _WIDTH
    ) -> list[Hypothesis]:
        own = record.assuming(record.work * share)
        start, accounts = own.work, [Hypothesis.first(Picks(own, likelihood, each)) for each in assumptions]
        ended = _beam(own, accounts, rivals[0].history() if rivals else [], most)
        record.work -= start - own.work
        return sorted(rivals + ended, key=lambda account: -account.score)

    told = Assumptions(record.geometry, record.time_noise, record.amplitude_noise)
    found = search([*_geometries(record, told)], 0.4, [])
    if not found or not found[0].leaves_nothing():
        found = search(
            [other for each in _geometries(record, told) for other in _varied(record, each)], 0.7, found
        )
    if len(record) <= _MOST_FOR_RETRY and (not found or 5 * found[0].strays > len(record)):
        record.work += work // 2
        found = search(
            [found[0].picks.assumed if found and found[0].score > 0 else told], 0.9, found, 3 * _WIDTH
        )
    if not found:
        return None
    solution = Solution(found)
    if (estimated := solution.with_estimated_noise(record)) is not None:
        solution = Solution(search([estimated], 1.0, []) or found)
    return solution


def _geometries(record: Record, told: Assumptions) -> Iterator[Assumptions]:
    yield told
    if (other := record.rival_geometry) is not None:
        yield replace(told, geometry=other, prior=UNTOLD)


def _varied(record: Record, told: Assumptions) -> Iterator[Assumptions]:
    largest = float(np.abs(record.alpha).max())
    guesses = [largest / share for share in _LARGEST_SHARES] if record.told.gain is None else []
    noises = {
        (told.time_noise or time * record.end, told.amplitude_noise or size * largest)
        for time, size in _NOISES
    }
    for rung, (time, size) in enumerate(sorted(noises)):
        noisy = replace(told, time_noise=time, amplitude_noise=size, prior=told.prior + UNTOLD * bool(rung))
        if rung:
            yield noisy
        for gain in guesses:
            yield replace(noisy, gain=gain, free_gain=True, prior=noisy.prior + UNTOLD)


def _beam(record: Record, accounts: list[Hypothesis], rival: list[Hypothesis], most: int) -> list[Hypothesis]:
    """Extend `accounts` through the record. They must not lag far behind the history of a `rival`."""
    many, cost = len(accounts), 2.0 * STEP
    try:
        for count in range(len(record)):
            # Until the first multiples come, nothing tells assumptions apart.
            wanted = most + 2 * many * 0.75 ** max(count - 3, 0)
            # Half of the work is held back, since late picks have more nodes around them.
            width = int(np.clip(record.work / (2 * cost * (len(record) - count)), 2, wanted))
            before, least = record.work, _rank(rival[count]) - _LAG if rival else -np.inf
            accounts = _extended(accounts, width, least)
            if not accounts:
                break
            cost = 0.7 * cost + 0.3 * (before - record.work) / width
    except GaveUpError:
        return []
    return accounts


def _extended(accounts: list[Hypothesis], width: int, least: float) -> list[Hypothesis]:
    """Return the best accounts of one more pick. Those that promise too little are never worked out."""
    options = [
        (_rank(old) + old.promise_of(option) + _TO_COME * (option.role == Role.PRIMARY), old, option)
        for old in accounts
        for option in old.options()
    ]
    options.sort(key=lambda entry: -entry[0])
    kept: dict[object, Hypothesis] = {}
    for promise, old, option in options[: 4 * width]:
        if promise < least:
            break
        if (new := old.after(option)) is not None and _rank(new) >= least:
            key = _key(new)
            kept[key] = max(new, kept.get(key, new), key=_rank)
            ranks = sorted(map(_rank, kept.values()), reverse=True)
            least = max(least, ranks[0] - _LAG, *ranks[width - 1 : width])
    return sorted(kept.values(), key=_rank, reverse=True)[:width]


def _rank(account: Hypothesis) -> float:
    excess = max(account.strays - _FEW_STRAYS - account.count / 4, 0)
    return account.score + _TO_COME * (len(account.primaries) - excess)


def _key(account: Hypothesis) -> object:
    """Return what accounts share that have come to the same conclusion, from whatever first guess."""
    assumed, gain = account.picks.assumed, round(3 * np.log(account.prediction.gain))
    sizes = np.round(account.x.mean[1:] / (0.02 * account.picks.largest)).astype(int).tobytes()
    made = account.prediction.k[account.option.nodes].tobytes()
    return replace(assumed, gain=gain), account.primaries, sizes, account.strays, made
