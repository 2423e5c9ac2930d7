"""What a lesson's conditions can ask about, beside the scene's own fields. docs/teaching.md lists them."""

from collections.abc import Callable
from typing import Any

from engine import Model
from engine.cells import Crossing
from engine.inverse import Role, Step, Verdict, account
from engine.rays import count_paths
from engine.waveform import Comparison
from explorer.derived import NotComputedError, Snapshot, cells, earth, forward, genericity, inversion, trace

#: Lists of arrivals are cut to this many entries.
_LISTED = 1000


def _known(value: Any) -> Any:
    """Return `value`. No condition holds of something that the scene does not have."""
    if value is None or isinstance(value, str):
        raise NotComputedError("the scene has no such thing")
    return value


def _slot(s: Snapshot) -> int:
    return int(_known(forward.selected_slot(s)))


def _selected_amplitude(s: Snapshot) -> float:
    _slot(s)
    return forward.selected_amplitude(s)


def _sequences(s: Snapshot) -> int:
    try:
        return count_paths(_known(s.selected))
    except ValueError as error:
        raise NotComputedError(str(error)) from error


def _crossing(s: Snapshot) -> Crossing:
    found: Crossing = _known(cells.change(s)).crossing
    return found


def _twin(s: Snapshot) -> Model:
    found: Model = _known(genericity.twin(s))
    return found


def _verdict(s: Snapshot) -> Verdict:
    found: Verdict = _known(inversion.verdict(s))
    return found


def _step(s: Snapshot) -> Step:
    return account(inversion.result(s)).steps[inversion.step_number(s)]


def _guess_count(s: Snapshot, role: Role) -> int:
    return int((account(inversion.by_hand(s).result).roles == role).sum())


def _strongest_multiple(s: Snapshot) -> tuple[float, float]:
    found = earth.seismogram(s)[0]
    peak = abs(found.multiples).argmax()
    return float(found.times[peak]), abs(float(found.multiples[peak]))


def _let_in(s: Snapshot) -> float:
    first, last = trace.sampled(s).times[[0, -1]]
    return 1.0 if s.fit_until is None else min(float((s.fit_until - first) / (last - first)), 1.0)


def _fit(s: Snapshot) -> Comparison:
    found: Comparison = _known(trace.fitting(s).comparison)
    return found


#: These wait for a trace's fit, so they cannot be watched during a drag.
SLOW_FACTS: dict[str, Callable[[Snapshot], Any]] = {
    "fit_reflectors": lambda s: len(_known(trace.fitting(s).stage).R),
    "fit_verdict": lambda s: _fit(s).outcome,
    "fit_invented": lambda s: int(_fit(s).false.sum()),
    "fit_missed": lambda s: int(_fit(s).missed.sum()),
}
FACTS: dict[str, Callable[[Snapshot], Any]] = {
    "layers": lambda s: len(s.tau) - 1,
    "arrivals": lambda s: len(forward.response(s).data),
    "lattice_points": lambda s: forward.lattice(s).size,
    "sigma": lambda s: forward.response(s).data.sigma[:_LISTED].tolist(),
    "alpha": lambda s: forward.response(s).data.alpha[:_LISTED].tolist(),
    "generic": lambda s: forward.response(s).generic,
    "on_wall": lambda s: forward.lattice(s).starts is not None,
    "smallest_gap": lambda s: _known(forward.response(s).smallest_gap),
    "cell": lambda s: _known(cells.cell(s)).name,
    "band_low": lambda s: [band[0] for band in _known(cells.bands(s))],
    "band_high": lambda s: [band[1] for band in _known(cells.bands(s))],
    "swapped": lambda s: len(_crossing(s).reordered),
    "entered": lambda s: len(_crossing(s).entered),
    "left": lambda s: len(_crossing(s).left),
    "selected_number": lambda s: int(forward.response(s).psi(_slot(s))),
    "selected_time": lambda s: float(forward.lattice(s).times[_slot(s)]),
    "selected_amplitude": _selected_amplitude,
    "sequences": _sequences,
    "has_twin": lambda s: isinstance(genericity.twin(s), Model),
    "twin_R": lambda s: _twin(s).R.tolist(),
    "recorded": lambda s: len(inversion.data(s)),
    "fits": lambda s: inversion.result(s).ok,
    "reflectors": lambda s: len(inversion.result(s).support),
    "confirmed": lambda s: int(inversion.result(s).confirmed.sum()),
    "rejected": lambda s: len(inversion.result(s).rejected),
    "doubtful": lambda s: len(inversion.result(s).doubtful),
    "verdict": lambda s: _verdict(s).outcome,
    "right_R": lambda s: int(_verdict(s).right.sum()),
    "invented": lambda s: len(_verdict(s).invented),
    "decision": lambda s: _step(s).decision,
    "step_time": lambda s: float(_step(s).time),
    "step_found": lambda s: len(_step(s).found),
    "step_missing": lambda s: int(_step(s).missing.sum()),
    "guessed": lambda s: len(inversion.by_hand(s).chosen),
    "struck": lambda s: _guess_count(s, Role.MULTIPLE),
    "unexplained": lambda s: _guess_count(s, Role.UNEXPLAINED) + _guess_count(s, Role.DISTORTED),
    "missing": lambda s: len(inversion.by_hand(s).missing[0]),
    "log_samples": lambda s: len(earth.well_log(s)[0].earth.velocity),
    "multiple_time": lambda s: _strongest_multiple(s)[0],
    "multiple_size": lambda s: _strongest_multiple(s)[1],
    "let_in": _let_in,
    **SLOW_FACTS,
}
