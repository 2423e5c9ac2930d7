"""From a well's curves to a clean log in SI units, with a remark for each thing that was done."""

import re
from dataclasses import dataclass

import numpy as np

from engine.core import Bools, Floats, check_number, frozen
from engine.earth import Log, gardner
from engine.files.las import Curve, Well
from engine.files.text import shown
from engine.files.units import UNITS, Unit, find_unit, unit_names

#: The usual names, the most trusted first. Shear curves and corrections are left out on purpose.
_SONIC = (
    "DT", "DTC", "DTCO", "DTP", "DT4P", "AC", "DTCOMP", "SONIC", "SON", "DTLN", "DTLF", "DTL", "DT24", "DTCR",
    "DTR", "DELT", "SLOW", "VP", "PVEL", "VELP", "VEL", "VELOCITY", "VINT", "VPWAVE",
)  # fmt: skip
_DENSITY = ("RHOB", "RHOZ", "DEN", "DENS", "ZDEN", "RHO", "DENSITY", "RHO8", "RHOM", "DENB", "BDEN", "ZDNC")
_COMMON_NULLS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, 999.25, 9999.0, 9999.25)
#: What a borehole can hold, in m/s and kg/m³.
VELOCITIES, DENSITIES = (300.0, 9000.0), (900.0, 5000.0)
_DENSE = 3200.0


class NoDensityError(ValueError):
    """The well has no usable density, so Gardner's relation is worth offering."""


@dataclass(frozen=True)
class Choices:
    """What the user chose. An empty name means the usual curve, and an empty unit the file's own.

    `top` and `base` are depths in metres.
    """

    sonic: str = ""
    density: str = ""
    gardner: bool = False
    top: float | None = None
    base: float | None = None
    depth_unit: str = ""
    sonic_unit: str = ""
    density_unit: str = ""


def clean_log(well: Well, choices: Choices) -> tuple[Log, tuple[str, ...]]:
    """Return the rows where depth, sonic and density are all valid, and the remarks."""
    remarks = list(well.remarks)
    depth, rows = _depths(well, choices, remarks)
    sonic = _choose(well, choices.sonic, _SONIC, "sonic or velocity")
    velocity = _convert(well, sonic, rows, choices.sonic_unit, "sonic", remarks)
    if choices.gardner:
        density = gardner(velocity)
        remarks.append("Density is not measured: it comes from Gardner's relation, 310·v^0.25 in SI units.")
    else:
        curve = _choose(well, choices.density, _DENSITY, "density")
        density = _convert(well, curve, rows, choices.density_unit, "density", remarks)
    valid = np.isfinite(velocity) & np.isfinite(density)
    if valid.sum() < 3:
        fault = NoDensityError if np.isfinite(velocity).sum() >= 3 else ValueError
        raise fault(f"sonic and density are both valid in only {valid.sum()} rows, and a model needs 3")
    log = Log(*(frozen(values[valid]) for values in (depth, velocity, density)))
    return log, (*remarks, *_summary(log, valid))


def usual_curves(well: Well) -> tuple[Curve | None, Curve | None]:
    """Return the sonic or velocity curve, and the density curve, that are used unless others are chosen."""
    return _usual(well, _SONIC), _usual(well, _DENSITY)


def _usual(well: Well, names: tuple[str, ...]) -> Curve | None:
    """Prefer a curve that holds values, then an exact name to one with a suffix such as _EDIT or :2."""
    found = []
    for place, curve in enumerate(well.curves):
        name = curve.name.upper()
        stem = re.sub(r"\d$", "", re.split(r"[_:\-]", name)[0]) if name not in names else name
        unwanted = re.search(r"[_\-](S|SH|SHEAR|ST|MA|FL|QC|ERR|FLAG|VS)$", name)
        if stem in names and not unwanted:
            empty = not (curve.values[~_nulls(curve.values, well.null)] > 0).any()
            found.append((empty, name != stem, names.index(stem), place))
    return well.curves[min(found)[-1]] if found else None


def _choose(well: Well, name: str, usual: tuple[str, ...], what: str) -> Curve:
    named = (curve for curve in well.curves if curve.name.upper() == name.upper())
    if curve := next(named, None) if name else _usual(well, usual):
        return curve
    listed = shown(", ".join(curve.name for curve in well.curves), 400)
    if name:
        raise ValueError(f"the log has no curve '{shown(name)}'; its curves are {listed}")
    fault = NoDensityError if what == "density" else ValueError
    raise fault(f"the log has no {what} curve under a usual name; its curves are {listed}")


def _unit(curve: Curve, chosen: str, role: str, *quantities: str) -> Unit:
    if unit := find_unit(chosen or curve.unit, *quantities):
        return unit
    spelling = shown(chosen or curve.unit)
    fault = f"has the unit '{spelling}', which is not known for {role}" if spelling else "has no unit"
    raise ValueError(f"{curve.name} {fault}; choose the {role} unit: {', '.join(unit_names(*quantities))}")


def _nulls(values: Floats, null: float | None) -> Bools:
    return ~np.isfinite(values) | np.isin(values, (*_COMMON_NULLS, np.nan if null is None else null))


def _depths(well: Well, choices: Choices, remarks: list[str]) -> tuple[Floats, np.ndarray]:
    """Return increasing depths in metres within the chosen range, and the file's row for each."""
    unit = _unit(well.depth, choices.depth_unit, "depth", "length")
    if unit.size != 1:
        remarks.append(f"Converted depth from {unit.name} to m.")
    values = well.depth.values
    rows = np.flatnonzero(_true_depths(values, well.null))
    if len(rows) < len(values):
        remarks.append(f"Dropped {_count(len(values) - len(rows), 'row')} without a depth.")
    if not len(rows):
        raise ValueError(f"the depth curve {well.depth.name} has no valid values")
    steps = np.diff(values[rows])
    if (steps < 0).any():
        remarks.append(
            "Sorted the rows by depth." if (steps > 0).any() else "Depth decreases; reversed the rows."
        )
    # Of rows at one depth, as where two runs are spliced, the fullest is kept.
    missing = np.sum([_nulls(curve.values[rows], well.null) for curve in well.curves], axis=0)
    rows = rows[np.lexsort((missing, values[rows]))]
    first = np.append(True, np.diff(values[rows]) > 1e-9)
    if not first.all():
        remarks.append(f"Dropped {_count((~first).sum(), 'row')} with a repeated depth.")
    rows = rows[first]
    depth = values[rows] * unit.size
    top = depth[0] if choices.top is None else check_number("the top", choices.top)
    base = depth[-1] if choices.base is None else check_number("the base", choices.base)
    inside = (depth >= top - 1e-9) & (depth <= base + 1e-9)
    if not inside.any():
        raise ValueError(
            f"no row lies from {top:g} down to {base:g} m; the log runs from {depth[0]:g} to {depth[-1]:g} m"
        )
    if not inside.all():
        remarks.append(f"Left out {_count((~inside).sum(), 'row')} outside {top:g} to {base:g} m.")
    return depth[inside], rows[inside]


def _true_depths(values: Floats, null: float | None) -> Bools:
    """Mark the real depths. One that looks like a null is real if the log passes there in its stride."""
    suspect = _nulls(values, null)
    sure = np.flatnonzero(~suspect)
    if len(sure) < 2:
        return np.isfinite(values)
    stride = np.median(np.abs(np.diff(values[sure])))
    place = sure.searchsorted(np.arange(len(values)))
    before, after = (values[sure[np.clip(place + side, 0, len(sure) - 1)]] for side in (-1, 0))
    low, high = np.minimum(before, after) - 3 * stride, np.maximum(before, after) + 3 * stride
    return ~suspect | ((low <= values) & (values <= high))


def _convert(
    well: Well, curve: Curve, rows: np.ndarray, chosen: str, role: str, remarks: list[str]
) -> Floats:
    """Return velocity or density in SI units, with NaN for null and impossible values."""
    values = curve.values[rows]
    null, fault = _nulls(values, well.null), NoDensityError if role == "density" else ValueError
    if (null | (values <= 0)).all():
        raise fault(f"the {role} curve {curve.name} has no valid values in these {_count(len(rows), 'row')}")
    if role == "sonic":
        unit, (low, high), si = _unit(curve, chosen, role, "slowness", "velocity"), VELOCITIES, UNITS["m/s"]
    else:
        unit, (low, high), si = _unit(curve, chosen, role, "density"), DENSITIES, UNITS["kg/m³"]
    with np.errstate(all="ignore"):
        converted = 1 / (values * unit.size) if unit.quantity == "slowness" else values * unit.size
    impossible = ~null & ~((low <= converted) & (converted <= high))
    # Zero and negative values are nulls of some kind, and say nothing about the unit.
    if 2 * (impossible & (values > 0)).sum() > (~null & (values > 0)).sum():
        raise ValueError(
            f"read as {unit.name}, most of {curve.name} is outside {low:g} to {high:g} {si.name}; "
            f"choose another {role} unit or curve"
        )
    change = f"in {unit.name}" if unit == si else f"converted from {unit.name} to {si.name}"
    remarks.append(f"{si.quantity.title()} is from {curve.name}, {change}{' as chosen' if chosen else ''}.")
    remarks += _null_remarks(curve.name, values[null], well.null)
    if impossible.any():
        remarks.append(
            f"Dropped {_count(impossible.sum(), 'impossible sample')} of {curve.name}, "
            f"outside {low:g} to {high:g} {si.name}."
        )
    return np.where(null | impossible, np.nan, converted)


def _null_remarks(name: str, nulls: Floats, declared: float | None) -> list[str]:
    remarks = []
    for value, count in zip(*np.unique(nulls, return_counts=True), strict=True):
        which = "" if value == declared else f" ({value:g}, which is not the header's null value)"
        which = which if np.isfinite(value) else " (not numbers)"
        remarks.append(f"Dropped {_count(count, 'null sample')} of {name}{which}.")
    return remarks


def _summary(log: Log, valid: Bools) -> list[str]:
    remarks, steps = [], np.diff(log.depth)
    gaps = steps[(np.diff(np.flatnonzero(valid)) > 1) | (steps > 10 * np.median(steps))]
    if len(gaps):
        remarks.append(
            f"Bridged {_count(len(gaps), 'gap')} with the values on either side; "
            f"the longest is {gaps.max():.4g} m."
        )
    if dense := int((log.density > _DENSE).sum()):
        remarks.append(
            f"Kept {_count(dense, 'sample')} denser than {_DENSE:g} kg/m³, which is rare in sediments."
        )
    return [
        *remarks,
        f"Kept {len(log.depth):,} of {_count(len(valid), 'row')}, from {log.depth[0]:.6g} to "
        f"{log.depth[-1]:.6g} m: {log.two_way_time:.5g} s of two-way time.",
    ]


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
