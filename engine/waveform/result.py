"""What the inversion of a trace returns."""

from dataclasses import dataclass

import numpy as np

from engine.core import Bools, Floats, Model, counted, html_table
from engine.earth import Wavelet


@dataclass(frozen=True, eq=False, repr=False)
class Stage:
    """An earth on the way to the result, fitted to the record as far as the time `end`."""

    end: float
    primary_times: Floats
    R: Floats
    #: The earth's trace at every sample of the record: past `end` it is a forecast.
    predicted: Floats
    multiples: Floats


@dataclass(frozen=True, eq=False, repr=False)
class TraceInversion:
    """What `invert_trace` found. Arrays with an entry for each interface are empty when `model` is None."""

    #: The blocky earth that fits best, in the paper's sign; None if no reflector stands above the noise.
    model: Model | None
    #: Whether the search finished, only noise is left, and no other gain or wavelet was seen to fit better.
    ok: bool
    #: Why not, and what the trace does not determine.
    remarks: tuple[str, ...]
    #: Standard errors of the model's `tau`, `R` and `primary_times`.
    tau_error: Floats
    R_error: Floats
    time_error: Floats
    #: For each interface: is it well above the noise, and in every earth found that fits about as well?
    firm: Bools

    #: The gain and the wavelet that were used, and the standard error of each of `estimate`, by its name.
    gain: float
    wavelet: Wavelet
    errors: dict[str, float]
    #: The noise's RMS over the peak of the predicted trace, and in the trace's own unit.
    noise: float
    noise_rms: float
    #: "white", or "wavelet" for noise with the wavelet's spectrum.
    noise_spectrum: str
    #: Which of "gain" and "noise" the trace does not determine.
    undetermined: tuple[str, ...]

    #: The trace, the model's trace, and the multiples in that.
    times: Floats
    samples: Floats
    predicted: Floats
    multiples: Floats
    #: When the model's multiples stand above the noise.
    multiple_times: Floats
    #: At each of `times`, the smallest |R| of one more reflector that would have been kept; at most 1.
    detection_limit: Floats
    #: The first and last time that were fitted, which leaves out any mute.
    fitted: tuple[float, float]
    #: In Hz: where the wavelet's spectrum is above a tenth of its peak.
    band: tuple[float, float]

    @property
    def caveat(self) -> str:
        """What holds for every trace whose earth is not known to be blocky."""
        low, high = self.band
        return (
            f"This is one blocky earth that fits, trustworthy only inside the wavelet's band, {low:.2g} to "
            f"{float(f'{high:.2g}'):g} Hz: the true impedance may be far from it."
        )

    @property
    def reason(self) -> str:
        """The remarks and the caveat, as one text."""
        return " ".join([*self.remarks, *[self.caveat] * (self.model is not None)])

    @property
    def residual(self) -> Floats:
        """The trace less the model's."""
        return self.samples - self.predicted

    @property
    def summary(self) -> str:
        """How many reflectors there are, and how many are firm."""
        if self.model is None:
            return "no reflector"
        return f"{counted(np.count_nonzero(self.model.R), 'reflector')}, {self.firm.sum()} firm"

    def to_dict(self) -> dict[str, Floats | Bools]:
        """Return the columns `tau`, `R`, `tau_error`, `R_error` and `firm`, for `pandas.DataFrame`."""
        model = self.model.to_dict() if self.model else {"tau": np.zeros(0), "R": np.zeros(0)}
        return {**model, "tau_error": self.tau_error, "R_error": self.R_error, "firm": self.firm}

    def __repr__(self) -> str:
        return f"<TraceInversion: {'ok' if self.ok else 'not ok'}, {self.summary}, noise {self.noise:.2%}>"

    def _repr_html_(self) -> str:
        notes = [f"Gain {self.gain:.4g}; {self.wavelet}.", *self.remarks, self.caveat]
        return html_table(repr(self)[1:-1], self.to_dict(), {"tau": "s", "tau_error": "s"}, notes)
