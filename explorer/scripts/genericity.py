"""The sections for the pages of the Genericity tab."""

from explorer.derived import NotComputedError, Snapshot, cells, forward, genericity

_WALLS = """\
print("the cell is where h @ tau > 0 for each row h of", cell.inequalities, sep="\\n")
"""
_SWEEP = """\
# The sweep: as tau[n] moves, each arrival's time is a line of slope k[n].
n = {n}
times, slopes = found.lattice_set @ model.tau, found.lattice_set[:, n]
print(times, slopes, sep="\\n")
"""
_MATRIX = """\
A = found.lattice_set.T  # a column for each arrival's k
print(A, model.tau @ A, sep="\\n")
"""
_PRECISION = '''\
precision, span = {precision!r}, model.tau[1:].sum()


def effectively_generic(tau, most=np.inf):
    """Is every gap over the precision, even that to the first echo that is too late? Past `most`, unsure."""
    if min(tau[1:]) <= precision:
        return False
    layers = echolattice.Model([0, *tau[1:]], np.zeros(len(tau)))
    # The start of a crowded record already tells.
    for end in (sum(tau[1:]) + precision) * np.linspace(0, 1, len(tau))[1:]:
        start = echolattice.enumeration(layers, end)
        if start.size > most or (np.diff(start.to_dict()["sigma"]) <= precision).any():
            return False
    return True


print("mine is effectively generic:", effectively_generic(model.tau))
shares = {{}}
for M in {layers}:
    cuts = span * np.random.default_rng(M).dirichlet(np.ones(M), {size})
    shares[M] = np.mean([effectively_generic([0, *cut], 3000) for cut in cuts])
    print(M, "layers:", shares[M])
'''
_AREA = """
# The map: these layers trade time, and the others are held.
trading = {layers}
cuts = np.random.default_rng(0).dirichlet(np.ones(len(trading)), {size})
taus = np.tile(model.tau, (len(cuts), 1))
taus[:, trading] = model.tau[trading].sum() * cuts
area = np.mean([effectively_generic(tau, {most}) for tau in taus])
print("share of the map:", area)
"""
_UNDER = """\
print((abs(data.alpha) < {precision!r}).sum(), "arrivals are under the amplitude precision")
"""
_CURVE = """
n = {n}


def a(x):
    return echolattice.amplitude([*model.R[:n], x, *model.R[n + 1 :]], k)


def zero_between(low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if np.sign(a(middle)) == np.sign(a(low)) else (low, middle)
    return low


x = np.sin(np.pi / 2 * np.arange(-{half}, {half} + 1) / {steps})
curve = np.array([a(each) for each in x])
crossings = np.flatnonzero(np.sign(curve[:-1]) * np.sign(curve[1:]) < 0)
zeros = np.sort([*x[curve == 0], *(zero_between(x[j], x[j + 1]) for j in crossings)])
print(x, curve, "zeros:", zeros if curve.any() else "everywhere", sep="\\n")
"""
_TWIN = """\
twin = echolattice.twin(model)
same = echolattice.forward(twin)
print(twin.tau, twin.R, same.sigma, same.alpha, sep="\\n")
"""
#: The lattice set is listed only up to this size.
_MOST_LISTED = 1_000_000


def walls(s: Snapshot) -> str:
    """Print the cell's inequalities, and set the sweep's `times` and `slopes`."""
    _require_listed(s)
    return _WALLS * (cells.bounds(s) is not None) + _SWEEP.format(n=min(s.sweep_layer, len(s.tau) - 1))


def matrix(s: Snapshot) -> str:
    """Set `A`."""
    _require_listed(s)
    return _MATRIX


def precision(s: Snapshot) -> str:
    """Set `shares`, and with a map its `area`, from the same seeded points as on screen."""
    layers, size = genericity.SAMPLED_LAYERS, genericity.SAMPLE_SIZE
    text = _PRECISION.format(precision=s.timing_precision, layers=layers, size=size)
    try:
        most = 3000 if len(s.tau) <= 4 else max(3000, 10 * forward.lattice(s).size)
        return text + _AREA.format(
            most=most, layers=list(cells.chart(s).layers), size=len(genericity.chart_sample(s).gap)
        )
    except NotComputedError:
        return text


def zeros(s: Snapshot) -> str:
    """Set the selected arrival's `curve` and `zeros`."""
    text = _UNDER.format(precision=s.amplitude_precision)
    if forward.selected_slot(s) is None:
        return text
    n = min(s.curve_interface, sum(map(bool, s.selected)) - 1)
    steps = 150 + 6 * min(s.selected[n], 1000)
    return text + _CURVE.format(n=n, half=steps - 1, steps=steps)


def twin(s: Snapshot) -> str:
    """Set `twin`."""
    if isinstance(found := genericity.twin(s), str):
        raise NotComputedError(f"This model has no twin: {found}.")
    return _TWIN


def _require_listed(s: Snapshot) -> None:
    if forward.lattice(s).size > _MOST_LISTED:
        raise NotComputedError("The lattice set is too large to list.")
