"""The made-up well behind the sample logs. `python -m tests.engine.files.synthetic` writes them again."""

from pathlib import Path

import numpy as np

SAMPLES = Path(__file__).parents[3] / "assets" / "samples"
FOOT = 0.3048

#: Top (m), velocity (m/s), density (kg/m³).
FORMATIONS = np.array(
    [
        (500, 2100, 2100),  # shale
        (640, 4300, 2550),  # limestone
        (790, 2300, 2200),  # shale
        (905, 3300, 2350),  # sandstone
        (1040, 2200, 1500),  # coal measures
        (1095, 3500, 2400),  # sandstone
        (1230, 5700, 2900),  # anhydrite
        (1370, 4450, 2100),  # salt
    ],
    dtype=float,
)


def rock(depth, roughness=0.035):
    """Return velocity and density at `depth`: the formations, with fine bedding on top."""
    _, velocity, density = FORMATIONS[FORMATIONS[:, 0].searchsorted(depth, side="right") - 1].T
    wavelengths = 1.7 * 1.19 ** np.arange(18)
    bedding = np.sin(2 * np.pi * depth[:, None] / wavelengths + np.arange(18) ** 2).sum(axis=1) / 3
    return velocity * (1 + roughness * bedding), density * (1 + 0.4 * roughness * bedding)


def las(curves, *, name="SYNTHETIC", null=-999.25, wrap=False, note="Made up for testing."):
    """Return a LAS 2.0 file; `curves` maps "NAME.UNIT" to values, depth first."""
    depth, unit = next(iter(curves.values())), next(iter(curves)).partition(".")[2]
    steps = np.diff(depth)
    lines = [
        "# SYNTHETIC: no real well. " + note,
        "~Version",
        "VERS. 2.0 : CWLS log ASCII standard",
        f"WRAP. {'YES' if wrap else 'NO'} :",
        "~Well",
        f"STRT.{unit} {depth[0]:.4f} : first depth",
        f"STOP.{unit} {depth[-1]:.4f} : last depth",
        f"STEP.{unit} {steps[0] if np.allclose(steps, steps[0]) else 0:.4f} : step",
        f"NULL. {null} : null value",
        f"WELL. {name} : well",
        "~Curve",
        *(f"{heading} :" for heading in curves),
        "~ASCII",
    ]
    for first, *rest in zip(*curves.values(), strict=True):
        lines.append(f"{first:.4f}" + ("\n" if wrap else " ") + " ".join(f"{value:.4f}" for value in rest))
    return "\n".join([*lines, ""]).encode()


def tidy():
    depth = np.arange(500, 1500.1, 0.5)
    velocity, density = rock(depth)
    curves = {"DEPT.M": depth, "DT.US/F": 1e6 * FOOT / velocity, "RHOB.G/C3": density / 1000}
    return las(curves, name="Synthetic well 1", note="Eight formations with fine bedding.")


def awkward():
    """The same rock with every quirk. Its depths are elevations, 804.9 m less, and pass −999.25 ft."""
    feet = -999.25 + np.append(0, np.cumsum(np.resize([4.0, 5.0, 6.5], 632)))
    feet = np.append(-1000.25, feet)[::-1]
    velocity, density = rock(feet * FOOT + 804.9)
    slowness = 1e6 / velocity
    slowness[100:104] = -9999
    density[300:303] = -999.25
    slowness[[50, 400]] = 12.0, 90000.0
    density[200] = 25000.0
    curves = {"DEPTH.FEET": feet, "AC.USEC/M": slowness, "DEN.K/M3": density}
    note = "Feet, decreasing and uneven depth, wrapped rows, gaps, spikes, two nulls, an end-of-file byte."
    return las(curves, name="Synthetic well 2 (awkward)", wrap=True, note=note) + b"\x1a"


def without_density():
    depth = np.arange(500, 1500.1, 2.0)
    curves = {"DEPT.M": depth, "VP.KM/S": rock(depth)[0] / 1000}
    return las(curves, name="Synthetic well 3 (no density)", note="Velocity only.")


LOGS = {
    "synthetic-well.las": tidy,
    "synthetic-awkward.las": awkward,
    "synthetic-no-density.las": without_density,
}

if __name__ == "__main__":
    for file, make in LOGS.items():
        (SAMPLES / file).write_bytes(make())
