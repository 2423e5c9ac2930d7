"""What the spacing of the times tells."""

import numpy as np

from engine.core import Floats

_FEWEST_SAMPLES = 24
#: The spectrum is compared in so many bands of equal width.
_BANDS = 12


def is_sampled(times: Floats, amplitudes: Floats) -> bool:
    """Tell the samples of a band-limited trace from arrivals, which are evenly spaced too under equal layers.

    Arrivals start abruptly and have a broad spectrum. A wavelet passes neither the highest frequencies nor
    the lowest, and before its first event a computed trace holds rounding errors.
    """
    if len(times) < _FEWEST_SAMPLES:
        return False
    step = (times[-1] - times[0]) / (len(times) - 1)
    if abs(times[1] - times[0] - step) > step / 3 or np.abs(np.diff(times) - step).max() > step / 3:
        return False
    values = amplitudes / (np.abs(amplitudes).max() or 1.0)
    start = np.abs(values[:4])
    if start.all() and start.max() < 1e-9:
        return True
    if values[:8] @ values[:8] >= values @ values / 2:
        return False
    power = np.abs(np.fft.rfft(values)) ** 2
    peak = max(band.mean() for band in np.array_split(power, _BANDS))
    highest = power[-len(power) // 4 :].mean()
    return bool(highest < peak / 20 and (power[0] < peak / 2 or start.max() < 1e-3))
