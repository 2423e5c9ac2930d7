"""The sections for the pages of the Invert tab."""

from engine.inverse import METHODS, given_record, strengths, told_to
from explorer.derived import NotComputedError, Snapshot, forward, inversion
from explorer.scripts.text import call, changed, literal, unusual

_RESULT = """\
told = {told}
result = echolattice.invert(recorded, {method!r}, **told)
print(result.model, result.ok, result.reason, result.confirmed, sep="\\n")
"""
_EVERY_METHOD = """\
results = {{}}
methods = {{
{told}}}
for method, given in methods.items():
    results[method] = echolattice.invert(recorded, method, **given)
    print(method, results[method].ok, results[method].model)
"""
_RATIOS = '''\
def heard(times):
    """The recorded amplitude at each time, or NaN."""
    nearest = np.searchsorted((recorded.sigma[:-1] + recorded.sigma[1:]) / 2, times)
    reach = 1e-9 * recorded.sigma[-1] + 12 * told.get("time_noise", 0)
    return np.where(abs(recorded.sigma[nearest] - times) <= reach, recorded.alpha[nearest], np.nan)


# The sets of Algorithm 5.3: -a(k + e_n) / 2a(k), for each k with one trip in layers n - 1, n and n + 1.
before, after = (echolattice.invert(recorded, method, **told) for method in ("basic", "corrected"))
C = {}
if after.model is not None:
    tau, vectors = after.model.tau, echolattice.enumeration(after.model, recorded.sigma[-1]).lattice_set
    for n in range(1, len(tau) - 3):
        times = vectors[(vectors[:, n - 1 : n + 2] == 1).all(axis=1)] @ tau
        ratios = -heard(times + tau[n]) / (2 * heard(times))
        C[n] = ratios[np.isfinite(ratios)]
print(C, before.model, after.model, sep="\\n")
'''
_RATES = '''\
def recovered(found, how):
    """Is every reflector there with the right R, as far as the noise allows, and no other?"""
    if found is None:
        return False
    near = abs(truth.primary_times[:, None] + how.shift - found.primary_times)
    pairs = near <= 1e-6 * np.median(truth.tau[1:]) + 6 * how.time_jitter + 1.5 * how.grid
    pairs &= (near == near.min(axis=0)) & (near == near.min(axis=1, keepdims=True))
    through = np.append(1, np.cumprod(1 - truth.R[:-1] ** 2))
    allowed = 1e-6 + 6 * how.amplitude_noise * np.sqrt(np.cumsum(through**-2)) + 0.03 * bool(how.grid)
    right = pairs & (abs(truth.R[:, None] - found.R) <= np.minimum(allowed, 0.05)[:, None])
    return right.any(axis=0).all() and right.any(axis=1)[truth.R != 0].all()


truth = {truth}
strengths, draws = {strengths}, {draws}
rates = {{method: np.zeros(len(strengths)) for method in {methods}}}
for draw in range(draws):
    varied = {{**corruption, "seed": {seed} + draw}}
{window}    for column, strength in enumerate(strengths):
{grid}        how = echolattice.Corruption(**{{**varied, {kind!r}: strength}})
        corrupted, given = how.record(model{end}), {given}
        for method in rates:
            found = echolattice.invert(corrupted, method, **given).model
            rates[method][column] += recovered(found, how) / draws
print(strengths, rates, sep="\\n")
'''
_MOVED_WINDOW = """\
    if draw:  # the sine has no randomness of its own, so its window moves
        start = np.random.default_rng(varied["seed"]).uniform(0, 1 - {width!r})
        varied["sine_window"] = (start, start + {width!r})
"""
_MOVED_GRID = """\
        if draw:  # nor has the grid any randomness, so the record moves under it
            varied["shift"] = {shift!r} + np.random.default_rng(varied["seed"]).random() * strength
"""
_GUESSES = """\
# The earth that the chosen primaries make. What it predicts is to be held against the record.
guessed = {model}
predicted = echolattice.forward(guessed{end})
print(guessed, predicted, recorded, sep="\\n")
"""


def _recorded(s: Snapshot) -> str:
    if s.opened:
        return f"recorded = {call('echolattice.Data', **s.opened.data.to_dict())}\n"
    source = f"corruption = {call('dict', **changed(inversion.corruption(s)))}\n"
    return source + f"recorded = echolattice.Corruption(**corruption).record(model{_end(s)})\n"


def result(s: Snapshot) -> str:
    """Set `recorded`, `told` and `result`; for the model's own data, also the keywords `corruption`."""
    return _recorded(s) + _RESULT.format(told=_told(s, s.method), method=s.method)


def _told(s: Snapshot, method: str) -> str:
    given = told_to(inversion.BY_METHOD[method](s))
    told = {name: value for name, value in vars(given).items() if name != "geometry"}
    told |= {"free_surface": given.geometry.free_surface, "receiver_on_top": given.geometry.on_top}
    return call("dict", **unusual(told))


def guesses(s: Snapshot) -> str:
    """Set `recorded`; and once the chosen primaries make a layer, `guessed` and `predicted`."""
    found = inversion.by_hand(s).result
    if found.model is None:
        return _recorded(s)
    model = call("echolattice.Model", tau=found.model.tau, R=found.model.R)
    end = f", {literal(given_record(found).end)}{_geometry(s)}"
    return _recorded(s) + _GUESSES.format(model=model, end=end)


def every_method(s: Snapshot) -> str:
    """Set `results`."""
    # Some methods need the rounding of opened times told as noise.
    told = "".join(f"    {name!r}: {_told(s, name) if s.opened else 'told'},\n" for name in METHODS)
    return _EVERY_METHOD.format(told=told)


def ratios(s: Snapshot) -> str:
    """Set the sets `C`."""
    told = f"told = {_told(s, 'corrected')}\n" if s.opened else ""
    return told + _RATIOS if len(inversion.data(s)) else ""


def rates(s: Snapshot) -> str:
    """Set `rates`, from the same seeded draws as on screen."""
    if s.opened:
        raise NotComputedError("Success can only be counted against a true model.")
    setting = inversion.setting(s)
    given = [
        "**told",
        *['"time_noise": how.time_jitter, "amplitude_noise": how.amplitude_noise * how.gain'] * s.tell_noise,
        *['"gain": how.gain'] * s.tell_gain,
        *[f'"t_max": max({literal(setting.end)} + how.shift, 0)'] * (s.tell_end and s.break_kind == "grid"),
    ]
    truth = call("echolattice.Model", tau=setting.model.tau, R=setting.model.R)
    width = abs(s.sine_window[1] - s.sine_window[0])
    return _RATES.format(
        strengths=strengths(s.break_kind, setting.end),
        truth="model" if setting.model == forward.model(s) else truth,
        grid=_MOVED_GRID.format(shift=s.time_shift) * (s.break_kind == "grid"),
        draws=s.break_draws,
        methods=tuple(METHODS),
        seed=s.corruption_seed,
        window=_MOVED_WINDOW.format(width=width) * (s.break_kind == "sine_size"),
        kind=s.break_kind,
        end=_end(s),
        given=f"{{{', '.join(given)}}}",
    )


def _end(s: Snapshot) -> str:
    whole = inversion.clean(s)[1] and not s.record_extra
    return ("" if whole else f", t_max={literal(inversion.setting(s).end)}") + _geometry(s)


def _geometry(s: Snapshot) -> str:
    return ", free_surface=True" * s.free_surface + ", receiver_on_top=True" * s.receiver_on_top
