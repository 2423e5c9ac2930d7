"""Where does it break? Success rates against the strength of one corruption, over seeded draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.core import Data, Floats, Model
from engine.inverse.corruption import Corruption, corrupt
from engine.inverse.methods import METHODS, run
from engine.inverse.record import WORK, Record, Told
from engine.inverse.verdict import judge

#: The strengths that are tried for each field of `Corruption`; jitter as a share of the record.
STRENGTHS: dict[str, tuple[float, ...]] = {
    "spurious": (0, 1, 2, 5, 10, 20, 50),
    "sine_size": (0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    "amplitude_noise": (0, 1e-5, 1e-4, 1e-3, 3e-3, 1e-2, 3e-2),
    "time_jitter": (0, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3),
    "threshold": (0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2),
    "remove_share": (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1),
}


@dataclass(frozen=True, eq=False)
class Setting:
    """A model, its clean record, and what the methods are told."""

    model: Model
    clean: Data
    end: float
    tell_end: bool
    tell_noise: bool

    def record(self, how: Corruption, data: Data, work: int) -> Record:
        """Return what a method gets to see of corrupted `data`."""
        noise = (how.time_jitter, how.amplitude_noise) if self.tell_noise else (0.0, 0.0)
        return Record(data, Told(max(self.end + how.shift, 0.0) if self.tell_end else None, *noise), work)


def strengths(kind: str, end: float) -> list[float]:
    """Return the strengths that are tried, for a record of length `end`."""
    return [float(f"{value * end:.1g}") if kind == "time_jitter" else value for value in STRENGTHS[kind]]


def success_rates(
    setting: Setting, base: Corruption, kind: str, draws: int
) -> Iterator[tuple[float, Floats]]:
    """Yield, after each inversion, the share done and the rates so far at [method, strength].

    Each draw has its own seed, and moves the sine's window, which has no randomness of its own.
    """
    levels, model = strengths(kind, setting.end), setting.model
    wins, tries = np.zeros((2, len(METHODS), len(levels)))
    # A method that is lost soon has a lattice many times the true one.
    work = min(400_000 + 200 * len(setting.clean), WORK)
    for draw in range(draws):
        how = replace(base, seed=base.seed + draw)
        if kind == "sine_size" and draw:
            width = abs(base.sine_window[1] - base.sine_window[0])
            start = np.random.default_rng(how.seed).uniform(0, 1 - width)
            how = replace(how, sine_window=(start, start + width))
        for column, level in enumerate(levels):
            how = replace(how, **{kind: level})  # type: ignore[arg-type]
            data = corrupt(setting.clean, how, setting.end, model.primary_times).data
            for row, method in enumerate(METHODS):
                result = run(method, setting.record(how, data, WORK if method == "robust" else work))
                wins[row, column] += judge(model, result, how).outcome == "recovered"
                tries[row, column] += 1
                yield tries.sum() / (draws * tries.size), wins / np.where(tries, tries, np.nan)
