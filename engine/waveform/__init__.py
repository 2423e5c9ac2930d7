"""Inverting a sampled, band-limited, noisy trace, multiples included."""

from engine.waveform.comparison import Comparison, compare, reflectors_of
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
from engine.waveform.spectra import peak_frequency

__all__ = [
    "ESTIMATES",
    "MOST_PERIODS",
    "MOST_REFLECTORS",
    "MOST_SAMPLES",
    "Comparison",
    "Progress",
    "Recording",
    "Stage",
    "TraceInversion",
    "check_estimate",
    "compare",
    "invert_recording",
    "invert_trace",
    "peak_frequency",
    "reflectors_of",
]
