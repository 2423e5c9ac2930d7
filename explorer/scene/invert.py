"""The Invert tab's part of the scene."""

import param

from engine.files import Arrivals, arrivals_as_json, arrivals_from_json
from engine.inverse import METHODS, STRENGTHS
from explorer.scene.checks import integer, many, number, record
from explorer.scene.fields import Attachment, Boolean, Integer, Number, Role, Selector, Tuple
from explorer.scene.model import LONGEST, MOST_LAYERS

PAGES = {
    "invert": "Result",
    "invert/steps": "Step by step",
    "invert/primaries": "Find the primaries",
    "invert/compare": "All methods",
    "invert/ratios": "Sets Cₙ",
    "invert/breaking": "Where does it break?",
    "invert/trace": "From a trace",
}
HAND_TOOLS = {"add": "add", "delete": "delete", "height": "set height"}
MOST_EDITS, MOST_GUESSES = 200, 50
GUESSING_PAGE = "invert/primaries"
#: The pages that give nothing away while the earth is hidden. No other is shown then.
HIDING_PAGES = (GUESSING_PAGE, "invert/trace")

#: An arrival is named by its k, so that an edit follows it as τ moves. (i,) is the i-th spurious one.
_ARRIVAL = many(integer(0, 10**9), 1, MOST_LAYERS + 1)
_AMPLITUDE, _TIME = number(-1e14, 1e14), number(-LONGEST, LONGEST)


class InvertPart(param.Parameterized):
    """What is done to the data, and how it is inverted."""

    method = Selector("robust", METHODS, doc="The method of inversion.")
    record_extra = Number(0.0, (0, LONGEST), doc="Seconds of record after the last primary.")
    tell_end = Boolean(True, doc="Whether the method is told the record's length.")
    tell_noise = Boolean(True, doc="Whether the method is told the noise levels.")
    tell_gain = Boolean(False, doc="Whether the method is told the gain.")
    tell_geometry = Boolean(True, doc="Whether the method is told of a free surface or a receiver on top.")

    corruption_seed = Integer(0, doc="Which corruptions are drawn.")
    spurious = Integer(0, (0, 10_000), doc="How many false arrivals are added.")
    spurious_size = Number(0.2, (0, 100), doc="The largest size of a false arrival.")
    sine_size = Number(0.0, (0, 100), doc="The size of the sine that is added to the amplitudes.")
    sine_frequency = Number(1.3, (0, LONGEST), doc="The sine's frequency, in Hz.")
    sine_window = Tuple((0.25, 0.55), many(number(0, 1), 2, 2), doc="Its span, as shares of the record.")
    amplitude_noise = Number(0.0, (0, 100), doc="The standard deviation of the noise in the amplitudes.")
    time_jitter = Number(0.0, (0, LONGEST), doc="The standard deviation of the noise in the times, in s.")
    threshold = Number(0.0, (0, 100), doc="Arrivals smaller than this are removed.")
    remove_share = Number(0.0, (0, 1), doc="The share of arrivals that is removed at random.")
    remove_primaries = Boolean(False, doc="Whether random removal takes primaries too.")
    time_shift = Number(0.0, (-LONGEST, LONGEST), doc="Seconds added to every time.")
    sample_grid = Number(0.0, (0, LONGEST), doc="The sample interval that times are rounded to, in s.")
    gain = Number(1.0, (1e-12, 1e12), doc="The factor on every amplitude.")

    hide_earth = Boolean(False, role=Role.VIEW, doc="Whether all that gives the model away is hidden.")
    guesses = Tuple(
        (), many(_TIME, most=MOST_GUESSES), doc="The times of the arrivals that the user takes for primaries."
    )

    hand_tool = Selector("add", HAND_TOOLS, role=Role.VIEW, doc="What a click on the data does.")
    removed = Tuple((), many(_ARRIVAL, most=MOST_EDITS), doc="The arrivals deleted by hand.")
    heights = Tuple(
        (), many(record(_ARRIVAL, _AMPLITUDE), most=MOST_EDITS), doc="(arrival, amplitude) set by hand."
    )
    added = Tuple(
        (), many(record(_TIME, _AMPLITUDE), most=MOST_EDITS), doc="(time, amplitude) added by hand."
    )

    invert_step = Integer(1, (1, 2**53), role=Role.VIEW, doc="The step on show; past the last, the last.")
    break_kind = Selector("spurious", STRENGTHS, doc="The corruption whose strength is varied.")
    break_draws = Integer(20, (1, 200), doc="How many draws are inverted at each strength.")
    break_cancelled = Boolean(False, role=Role.VIEW, doc="Whether those draws were stopped.")

    opened = Attachment(
        Arrivals, arrivals_as_json, arrivals_from_json, doc="Arrivals from a file, in place of the model's."
    )
    opened_t_max = Number(None, (0, LONGEST), doc="Their record's end; None leaves it to the data.")
    opened_gain = Number(None, (1e-12, 1e12), doc="Their gain; None leaves it to the data.")
    opened_time_noise = Number(None, (0, LONGEST), doc="Their times' noise; None leaves it to the data.")
    opened_amplitude_noise = Number(
        None, (0, 1e14), doc="Their amplitudes' noise; None leaves it to the data."
    )
