"""The Invert tab's part of the scene."""

import param

from engine.files import Arrivals, arrivals_as_json, arrivals_from_json
from engine.inverse import METHODS, STRENGTHS
from explorer.scene.fields import (
    Field,
    Role,
    attachment,
    choice,
    flag,
    integer,
    many,
    number,
    optional,
    record,
)
from explorer.scene.model import LONGEST, MOST_LAYERS

PAGES = {
    "invert": "Result",
    "invert/steps": "Step by step",
    "invert/compare": "All methods",
    "invert/ratios": "Sets Cₙ",
    "invert/breaking": "Where does it break?",
}
HAND_TOOLS = {"add": "add", "delete": "delete", "height": "set height"}
MOST_EDITS = 200

#: An arrival is named by its k, so that an edit follows it as τ moves. (i,) is the i-th spurious one.
_ARRIVAL = many(integer(0, 10**9), 1, MOST_LAYERS + 1)
_AMPLITUDE, _TIME = number(-100, 100), number(-LONGEST, LONGEST)


class InvertPart(param.Parameterized):
    """What is done to the data, and how it is inverted."""

    method = Field("robust", choice(METHODS))
    #: How long the record runs on after the last primary, in seconds.
    record_extra = Field(0.0, number(0, LONGEST))
    tell_end = Field(True, flag)
    tell_noise = Field(True, flag)

    corruption_seed = Field(0, integer())
    spurious = Field(0, integer(0, 10_000))
    spurious_size = Field(0.2, number(0, 100))
    sine_size = Field(0.0, number(0, 100))
    sine_frequency = Field(1.3, number(0, LONGEST))
    sine_window = Field((0.25, 0.55), many(number(0, 1), 2, 2))
    amplitude_noise = Field(0.0, number(0, 100))
    time_jitter = Field(0.0, number(0, LONGEST))
    threshold = Field(0.0, number(0, 100))
    remove_share = Field(0.0, number(0, 1))
    remove_primaries = Field(False, flag)
    time_shift = Field(0.0, _TIME)

    hand_tool = Field("add", choice(HAND_TOOLS), Role.VIEW)
    removed = Field((), many(_ARRIVAL, most=MOST_EDITS))
    heights = Field((), many(record(_ARRIVAL, _AMPLITUDE), most=MOST_EDITS))
    added = Field((), many(record(_TIME, _AMPLITUDE), most=MOST_EDITS))

    #: Counted from 1; past the last step it shows the last.
    invert_step = Field(1, integer(1), Role.VIEW)
    break_kind = Field("spurious", choice(STRENGTHS))
    break_draws = Field(20, integer(1, 200))
    break_cancelled = Field(False, flag, Role.VIEW)

    #: Arrivals from a file, which take the place of the model's. None in a setting leaves it to the data.
    opened = attachment(Arrivals, arrivals_as_json, arrivals_from_json)
    opened_t_max = Field(None, optional(number(0, LONGEST)))
    opened_time_noise = Field(None, optional(number(0, LONGEST)))
    opened_amplitude_noise = Field(None, optional(number(0, 100)))
