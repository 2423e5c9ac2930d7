"""The part of the scene for the page that inverts a sampled trace."""

import param

from engine.files import OpenedTraces, traces_as_json, traces_from_json
from engine.waveform import ESTIMATES
from explorer.scene.checks import choice, many
from explorer.scene.fields import Attachment, Boolean, Integer, Number, Role, Tuple

_TIMES = (-1e9, 1e9)


class TracePart(param.Parameterized):
    """Which trace is fitted, and what the fit is told. The wavelet and the geometry are the Earth tab's."""

    opened_traces = Attachment(
        OpenedTraces, traces_as_json, traces_from_json, doc="Traces from a file, in place of the model's."
    )
    opened_trace = Integer(1, (1, 2**53), doc="Which of them is fitted, from 1; past the last, the last.")
    fit_from = Number(None, _TIMES, doc="The time before which the trace is left out, in s.")
    fit_to = Number(None, _TIMES, doc="The time after which the trace is left out, in s.")

    fit_ignores_multiples = Boolean(False, doc="Whether the fit takes every event for a primary.")
    fit_estimates = Tuple((), many(choice(ESTIMATES), most=3), doc="Any of gain, frequency and phase.")
    fit_phase_error = Number(0.0, (-180, 180), doc="Degrees by which the fit is told a wrong phase.")
    fit_gain = Number(1.0, (1e-30, 1e30), doc="The factor from the earth's response to an opened trace.")
    fit_noise = Number(None, (0, 1), doc="An opened trace's noise, over its peak; None to estimate it.")

    fit_until = Number(
        None, _TIMES, role=Role.VIEW, doc="Shows the fit as it was at this time of the record."
    )
    fit_cancelled = Boolean(False, role=Role.VIEW, doc="Whether the fit was stopped.")
