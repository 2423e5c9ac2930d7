"""Inverting a sampled, band-limited, noisy trace, multiples included."""

from engine.waveform.inversion import Progress, invert_recording, invert_trace
from engine.waveform.recording import (
    ESTIMATES,
    MOST_PERIODS,
    MOST_REFLECTORS,
    MOST_SAMPLES,
    Recording,
    check_estimate,
)
from engine.waveform.result import Stage, TraceInversion

__all__ = [
    "ESTIMATES",
    "MOST_PERIODS",
    "MOST_REFLECTORS",
    "MOST_SAMPLES",
    "Progress",
    "Recording",
    "Stage",
    "TraceInversion",
    "check_estimate",
    "invert_recording",
    "invert_trace",
]
