"""The figure of an inversion: the picture of the Invert tab."""

from typing import Any

import numpy as np

from engine import Corruption, Inversion, Model
from engine.core import require_model
from engine.inverse import account, as_recorded, given_record
from explorer.derived import Snapshot
from explorer.figures.figure import Figure
from explorer.figures.still import still
from explorer.frame.stems import time_span
from explorer.invert.comparison import compared, of_result
from explorer.invert.earths import EarthsPicture, laid_out


def inversion(result: Inversion, truth: Model | None, options: dict[str, Any]) -> Figure:
    """Return the recovered earth, beside the true one if that is given."""
    if not isinstance(result, Inversion):
        raise ValueError(f"result must be what invert returns, not {type(result).__name__}")
    record, found, known = given_record(result), of_result(result), None
    if truth is not None:
        noise = {"time_jitter": result.time_noise, "amplitude_noise": record.amplitude_noise}
        how = Corruption(grid=account(result).grid, **noise)  # type: ignore[arg-type]
        known = as_recorded(require_model(truth, "truth"), record.told.geometry), how
    elif result.model is None:
        raise ValueError(f"nothing was recovered, so there is nothing to draw. {result.reason}")
    times = np.append(found.times, known[0].primary_times if known else ())
    picture = EarthsPicture()
    picture.shown = laid_out(compared(found, known), time_span(times.min(), times.max()))
    picture.draw(picture.shown)
    picture.caption("" if result.ok else f"The inversion failed. {result.reason}")
    picture.finish(Snapshot.of())
    return still(picture, {}, {"width": 620, "height": 520} | options)
