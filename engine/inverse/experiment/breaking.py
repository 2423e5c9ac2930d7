"""Where does it break? Success rates against the strength of one corruption, over seeded draws."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from engine.core import Data, Floats
from engine.inverse.experiment.corruption import Corruption, corrupt
from engine.inverse.experiment.setting import Setting
from engine.inverse.experiment.verdict import judge
from engine.inverse.methods import METHODS, run
from engine.inverse.record import WORK, Record

#: The strengths that are tried for each field of `Corruption`; jitter and grid as shares of the record.
STRENGTHS: dict[str, tuple[float, ...]] = {
    "spurious": (0, 1, 2, 5, 10, 20, 50),
    "sine_size": (0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    "amplitude_noise": (0, 1e-5, 1e-4, 1e-3, 3e-3, 1e-2, 3e-2),
    "time_jitter": (0, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3),
    "threshold": (0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2),
    "remove_share": (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1),
    "grid": (0, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2),
    "gain": (1, 1.01, 1.1, 2, 10, 100, 1000),
}
_TIMES = ("time_jitter", "grid")


def strengths(kind: str, end: float) -> list[float]:
    """Return the strengths that are tried, for a record of length `end`."""
    return [float(f"{value * end:.1g}") if kind in _TIMES else value for value in STRENGTHS[kind]]


def success_rates(
    setting: Setting, base: Corruption, kind: str, draws: int
) -> Iterator[tuple[float, Floats]]:
    """Yield, after each inversion, the share done and the rates so far at [method, strength]."""
    levels, model = strengths(kind, setting.end), setting.model
    wins, tries = np.zeros((2, len(METHODS), len(levels)))
    # A method that is lost soon has a lattice many times the true one.
    work = min(400_000 + 200 * len(setting.clean), WORK)
    # Where no corruption is random, every draw is the one before.
    before: dict[int, Data] = {}
    won = np.zeros(wins.shape, bool)
    for draw in range(draws):
        for column, level in enumerate(levels):
            how = _drawn(replace(base, **{kind: level}), kind, draw)  # type: ignore[arg-type]
            data = corrupt(setting.clean, how, setting.end, model.primary_times).data
            for row, method in enumerate(METHODS):
                if data != before.get(column):
                    record = Record(data, setting.told(how), WORK if method == "robust" else work)
                    won[row, column] = judge(model, run(method, record), how).outcome == "recovered"
                wins[row, column] += won[row, column]
                tries[row, column] += 1
                yield tries.sum() / (draws * tries.size), wins / np.where(tries, tries, np.nan)
            before[column] = data


def final_rates(
    setting: Setting, base: Corruption, kind: str, draws: int, progress: Callable[[float, Floats], None]
) -> Floats:
    """Return the last of `success_rates`, and report each on the way."""
    for share, rates in success_rates(setting, base, kind, draws):
        progress(share, rates)
    return rates


def _drawn(base: Corruption, kind: str, draw: int) -> Corruption:
    """Return a draw with its own seed. A sine and a grid have no randomness, so they are moved."""
    how = replace(base, seed=base.seed + draw)
    share = np.random.default_rng(how.seed).random()
    if kind == "sine_size" and draw:
        width = abs(base.sine_window[1] - base.sine_window[0])
        return replace(how, sine_window=(share * (1 - width), share * (1 - width) + width))
    return replace(how, shift=base.shift + share * how.grid) if kind == "grid" and draw else how
