"""The robust method: searches propose models, and the one with the best odds is the answer.

`likelihood` defines the odds. `sharp` searches records of any length whose times are sharp. `picks` searches
short lists, and finds what was not told: gain, noise, the geometry. `claims` words the result.
"""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from engine.inverse.claims import Proposal, claimed
from engine.inverse.findings import Findings, Role
from engine.inverse.likelihood import CONFIRMING, EXACT, UNTOLD, Likelihood
from engine.inverse.paper.peeling import Peeling
from engine.inverse.picks.beam import search_picks
from engine.inverse.record import GATE, SAME, Record
from engine.inverse.sharp.fit import NEGLIGIBLE
from engine.inverse.sharp.greedy import search_in_order

#: Lists of up to so many arrivals are searched as picks; of longer ones, only the start is.
_MOST_PICKS, _FIRST_PICKS = 400, 32
#: Times are sharp if the typical coincidence has these log odds.
_SHARP = 2.5
#: Amplitude noise is estimated from at least so many multiples, and up to this share of the largest arrival.
_ENOUGH_FOR_NOISE, _MOST_NOISE = 8, 0.02


def robust(record: Record) -> Proposal:
    """Return the model that the data speaks for most strongly."""
    proposals = []
    for proposal in _proposals(record):
        proposals.append(proposal)
        if _is_final(record, proposal):
            break
    if len(proposals) > 1:
        proposals.sort(key=lambda each: -_rank(record, each))
    return claimed(record, proposals)


def _rank(told: Record, proposal: Proposal) -> float:
    """Return the odds. That round times were rounded is an assumption too, which an exact fit spares."""
    exact = told.grid and not proposal.found.account.grid and proposal.is_plain(told)
    return proposal.found.odds - UNTOLD * bool(exact)


def _proposals(record: Record) -> Iterator[Proposal]:
    """Yield what the searches find, the cheapest first. Each has its share of the work."""
    work, blunt = record.work, len(record) <= _MOST_PICKS and _is_blunt(record)
    first_work = min(work, 100_000 * (not record.time_noise) if blunt else 300_000 + 8000 * len(record))
    # Equal travel times put a primary under every multiple, and only the search in order follows so many.
    equal = not blunt and record.evenly_spaced
    if other := _other_geometry(record):
        yield _in_order(record, record.assuming(0 if blunt else first_work / 2, **other))
    yield (first := _in_order(record, record.assuming(work if equal else first_work)))
    if not blunt and (gain := _ringing_gain(first)):
        scaled = _in_order(record, record.assuming(0 if equal else min(first_work, work / 4), gain=gain))
        # One multiple gave the gain, so it takes another to test it.
        if not scaled.found.failure and scaled.found.count(Role.MULTIPLE) > 1:
            yield scaled
    if equal and first.is_plain(record):
        return
    guess = yield from _as_picks(record, first.found, blunt=blunt)
    if blunt:
        return
    if noise := _scatter(first):
        yield _in_order(record, record.assuming(min(first_work, work / 2), amplitude_noise=noise))
    if first.found.failure and first_work < work / 2 and not (equal or record.time_noise or guess.time_noise):
        yield (again := _in_order(record, record.assuming(work / 8 if record.grid else work / 2)))
        # The same search has now come to its end, so where it stood half way is no rival.
        if not again.found.failure:
            first.found.odds = -np.inf


def _as_picks(record: Record, first: Findings, *, blunt: bool) -> Generator[Proposal, None, Record]:
    """Yield what comes of taking the arrivals for picks. Return the record with what that found out."""
    work, short = record.work, len(record) <= _MOST_PICKS
    timed = 2 * first.count(Role.MULTIPLE, Role.DISTORTED) > len(record) > _FIRST_PICKS
    whole = short and not (timed and not record.grid and not record.time_noise)
    picks = record.assuming(min(work * 0.7, 2_000_000 + 70_000 * len(record))) if whole else None
    solution = search_picks(picks or record.start(_FIRST_PICKS, work / 8))
    guess = record if solution is None else solution.taken(record)
    if guess.told != record.told and not (short and (blunt or guess.time_noise)):
        yield _in_order(record, guess.assuming(work / 4))
    if solution is not None and whole:
        yield Proposal(guess, solution.findings())
        # The multiples of a surface ring like reflectors, and among many assumptions it can be crowded out.
        other = _other_geometry(record, record.grid)
        if other and solution.best.score > 0 and guess.geometry == record.geometry:
            rival = record.assuming(work / 8, **({"geometry": other["geometry"]} if blunt else other))
            if (solution := search_picks(rival)) is not None:
                found = solution.findings()
                found.odds += UNTOLD * len(other)
                yield Proposal(solution.taken(rival), found)
    # Round times may be exact all the same, and a long list may be rounded.
    if blunt and not guess.time_noise:
        yield _in_order(record, guess.with_rounding(work / 16, 0.0))
    elif record.grid and not short:
        yield _in_order(record, guess.with_rounding(work / 4, record.grid))
    return guess


def _in_order(told: Record, record: Record) -> Proposal:
    """Search with times that are exact or nearly so. The odds pay for what was assumed and not `told`."""
    work = record.work
    found = _flawless(record, 100_000 + 20 * len(record), complete=True) or search_in_order(record)
    # With most multiples lost the evidence can mislead, yet what is left may still peel exactly.
    if found.failure or (found.missing and found.count(Role.DISTORTED)):
        found = _flawless(record, work // 4, complete=False) or found
    changed = sum(value != vars(told.told)[name] for name, value in vars(record.told).items())
    # A gain was fitted to one amplitude, which then proves nothing.
    found.odds += UNTOLD * changed - EXACT * (record.gain != told.gain)
    return Proposal(record, found)


def _flawless(record: Record, work: int, *, complete: bool) -> Findings | None:
    """Return what plain peeling finds, if it gives every amplitude to the last digits. That is fastest.

    With `complete`, all its multiples must be in the data too.
    """
    if record.time_noise or record.amplitude_noise:
        return None
    left, record.work = record.work, work
    peeling = Peeling(record).run(only_complete=complete)
    record.work = left
    if peeling.failure or (complete and not peeling.complete) or not peeling.possible(peeling.R):
        return None
    where, amplitudes = np.concatenate(peeling.where), peeling.amplitudes(peeling.R)
    where += 1
    off = np.bincount(where, amplitudes, len(record) + 1)[1:] - record.alpha
    # Most amplitudes are right to far less than this, so few need the closer look.
    suspect = np.abs(off, out=off) > NEGLIGIBLE
    if (off[suspect] > SAME * np.abs(record.alpha[suspect]) + NEGLIGIBLE).any():
        return None
    found, likelihood = peeling.findings(), Likelihood(record)
    found.errors = np.zeros(len(peeling.R)), np.zeros(len(peeling.R))
    found.odds = 2 * EXACT * found.count(Role.MULTIPLE) + likelihood.of_losses(found.missing, len(record))
    found.odds += likelihood.of_counts(found.count(Role.PRIMARY), 0)
    return found


def _is_blunt(record: Record) -> bool:
    """Tell whether the times are those of picks: noisy, or rounded like the amplitudes."""
    if record.time_noise:
        return bool(np.median(Likelihood(record).of_time(5 * record.time_noise)) < _SHARP)
    return record.looks_picked


def _is_final(told: Record, proposal: Proposal) -> bool:
    """Tell whether the fit is so good that no further search could beat it."""
    record, found = proposal
    right, wrong = found.count(Role.MULTIPLE), found.count(Role.DISTORTED)
    if found.failure or wrong > right or record.geometry != told.geometry:
        return False
    if (predicted := found.account.predicted) is None:
        return not found.missing
    # With jitter, an untested reflector may be a multiple that was narrowly missed.
    if record.time_noise and len(record) <= _FIRST_PICKS and not found.support.all():
        return False
    # A wrong gain can pass for one wrong primary.
    if abs(record.alpha[0] - predicted[0]) > GATE * record.amplitude_noise + 1e-2 * abs(record.alpha[0]):
        return False
    decisive = found.odds > 1.25 * EXACT * right and not record.grid
    tidy = found.missing + wrong <= right // 20 and found.odds > CONFIRMING * right / 2
    return found.odds > 2 * CONFIRMING and (decisive or tidy)


def _other_geometry(record: Record, grid: float = 0.0) -> dict[str, Any]:
    """Return the geometry and gain to try, if the first arrival hints at a geometry that was not told."""
    if (geometry := record.rival_geometry) is None or geometry.on_top:
        return {"geometry": geometry} if geometry else {}
    # Under a free surface it comes again after twice its time, with the square of its R.
    window = record.window(2) + 3 * GATE * record.time_noise + 1.5 * grid
    echo = int(record.find(2 * record.sigma[:1], window)[0])
    first, second = float(record.alpha[0]), float(record.alpha[echo])
    if echo > 0 and abs(second - first * first) <= SAME + 2 * GATE * record.amplitude_noise:
        return {"geometry": geometry}
    free = echo > 0 and record.told.gain is None and 0 < second < abs(first)
    return {"geometry": geometry, "gain": first / second * first} if free else {}


def _ringing_gain(proposal: Proposal) -> float:
    """Return the gain that exact multiples ask for, if it is unknown and not 1; or return 0.

    A layer between primaries a and b rings with m = −ab²/(T² − a²), where T is what reaches its top: the
    gain, less the losses above.
    """
    record, found = proposal
    if record.told.gain is not None or record.amplitude_noise:
        return 0.0
    times = np.array(found.primaries[int(not record.through_top) :])
    window = record.window(2 * len(times)) + 3 * GATE * record.time_noise
    heights = np.append(record.alpha, np.nan)
    primary, m = heights[record.find(times, window)], heights[record.find(2 * times[1:] - times[:-1], window)]
    a, b = primary[:-1], primary[1:]
    gains = np.sqrt(a * a - a * b * b / m)
    for n in reversed(range(len(gains) - 1)):
        gains[n + 1 :] = (gains[n + 1 :] + np.hypot(gains[n + 1 :], 2 * a[n])) / 2
    gains = np.sort(gains[np.isfinite(gains)])
    gain = float(gains[len(gains) // 2]) if len(gains) else 1.0
    return gain if abs(gain - 1) > SAME else 0.0


def _scatter(proposal: Proposal) -> float:
    """Estimate the amplitudes' noise, if none was given and yet most multiples disagree; or return 0."""
    record, found = proposal
    wrong, predicted = found.account.roles == Role.DISTORTED, found.account.predicted
    enough = wrong.sum() >= max(_ENOUGH_FOR_NOISE, found.count(Role.MULTIPLE))
    if predicted is None or record.amplitude_noise or not enough:
        return 0.0
    # The median size of a normal error is 0.6745 standard deviations.
    noise = float(np.median(np.abs(record.alpha - predicted)[wrong])) / 0.6745
    noise = max(noise, float(record.amplitude_steps.max()) / 12**0.5)
    most = min(np.abs(predicted[wrong]).max() / GATE, _MOST_NOISE * np.abs(record.alpha).max())
    return noise * abs(record.gain) if noise < most else 0.0
