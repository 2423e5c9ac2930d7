"""What `robust` may claim for its best model, and what it must own up to."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.core import counted
from engine.inverse.findings import Findings, Role
from engine.inverse.likelihood import CONFIRMING, Likelihood
from engine.inverse.record import Record

_SURFACE = (
    "A free surface is the likely cause: the data fits better with one at the receiver. "
    "Invert again with the free surface switched on."
)
_ON_TOP = (
    "The receiver is likely to be on the top interface: the data fits better so. "
    "Invert again with the receiver on top."
)
_ASIDE = Role.REJECTED, Role.DOUBTFUL, Role.DISTORTED
_CHANCE = "No model fits the arrivals better than chance would."
_GAIN = "They do not fit a gain of 1, and the data cannot decide another: give the gain."


class Proposal(NamedTuple):
    """A model, and the record with the gain, noise and geometry under which it was found."""

    record: Record
    found: Findings

    def is_plain(self, told: Record) -> bool:
        """Tell whether the model gives every arrival and no other, with no more assumed than was `told`."""
        found = self.found
        whole = found.count(Role.PRIMARY, Role.MULTIPLE) == len(told) and not (found.missing or found.failure)
        return whole and self.record.told == told.told


def claimed(told: Record, proposals: Sequence[Proposal]) -> Proposal:
    """Return the first of `proposals` in the geometry that was `told`, with any objection and remarks."""
    best = next(each for each in proposals if each.record.geometry == told.geometry)
    found = best.found
    # What a search that gave up never came to could still be anything.
    found.account.roles[found.account.roles == Role.UNEXPLAINED.value] = Role.DOUBTFUL
    if proposals[0] is not best and not (proposals[0].found.failure or _objection(told, proposals[0])):
        cause = _ON_TOP if proposals[0].record.geometry.on_top else _SURFACE
        found.failure, found.remarks, found.evidence = cause, [], np.zeros(len(found.R))
        return best
    if not found.failure and (objection := _objection(told, best)):
        found.failure, found.evidence = objection, np.zeros(len(found.R))
    found.remarks += _remarks(told, best)
    return best


def _objection(told: Record, proposal: Proposal) -> str:
    record, found = proposal
    wrong, right = found.count(Role.DISTORTED), found.count(Role.MULTIPLE)
    if wrong > right:
        return f"The times fit, but {wrong:,} of the {wrong + right:,} multiples have the wrong amplitude."
    chance = Likelihood(record).of_counts(0, len(record))
    if found.odds < chance + 2 * CONFIRMING and not proposal.is_plain(told):
        scaled = np.abs(told.alpha).max() >= 1 or (record.gain != told.gain and not found.count(*_ASIDE))
        return f"{_CHANCE} {_GAIN}" if scaled and told.told.gain is None else _CHANCE
    return ""


def _remarks(told: Record, proposal: Proposal) -> list[str]:
    record, found = proposal
    remarks, multiples = [], found.count(Role.MULTIPLE)
    if (grid := found.account.grid) and not found.failure:
        remarks.append(f"The times were taken as rounded to a grid of {grid:.6g}.")
    if record.gain != told.gain and not found.failure:
        remarks.append(f"The gain is {record.gain:.4g}, going by {counted(multiples, 'multiple')}.")
    elif told.told.gain is None and not multiples and not found.failure:
        remarks.append("With no multiple, the data cannot decide the gain; 1 was assumed.")
    for name in ("time", "amplitude"):
        if (noise := getattr(record.told, f"{name}_noise")) != getattr(told.told, f"{name}_noise"):
            remarks.append(f"The {name} noise was estimated as {noise:.2g}.")
    if (wrong := found.count(Role.DISTORTED)) and not found.failure:
        remarks.append(f"The model disagrees with {wrong:,} of the amplitudes, which are rejected.")
    if found.missing and not found.failure:
        remarks.append(f"The data lacks {found.missing:,} of the multiples that the model predicts.")
    return remarks
