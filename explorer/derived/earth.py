"""What the Earth tab derives from the scene."""

from explorer.derived import Snapshot, derived
from explorer.derived.forward import Recording, complete, response


@derived
def recording(s: Snapshot) -> Recording:
    """Return the response in the chosen geometry and polarity."""
    return Recording(response(s), complete(s))
