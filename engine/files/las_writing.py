"""Writing a log as LAS 2.0."""

import io

import numpy as np

from engine.earth import Log


def as_las(log: Log) -> bytes:
    """Return a log's depth, velocity and density in SI units, with every digit."""
    import lasio

    file, out = lasio.LASFile(), io.StringIO()
    file.append_curve("DEPT", log.depth, "M", "Vertical depth")
    file.append_curve("VP", log.velocity, "M/S", "P-wave velocity")
    file.append_curve("RHOB", log.density, "K/M3", "Bulk density")
    steps = np.diff(log.depth)
    step = f"{steps.mean():.12g}" if np.allclose(steps, steps[0], rtol=1e-6, atol=0) else 0
    file.write(out, version=2, fmt="%.17g", len_numeric_field=-1, STEP=step)
    return out.getvalue().encode()
