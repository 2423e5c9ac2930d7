"""A Python script that reproduces the scene's numbers."""

from explorer.derived import Snapshot


def script(s: Snapshot) -> str:
    """Return the script."""
    return f"Model({list(s.tau)}, {list(s.R)})\ndata = forward(model)\n"
