"""A link for others: whether they can open it, and its QR code."""

from contextlib import suppress
from urllib.parse import urlsplit

import segno

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.hosts import EVERY_INTERFACE, is_local
from explorer.scene import DEFAULTS
from explorer.shell.link import link

#: What belongs to the projector, and is not taken along.
_PRESENTERS = ("present", "pictures")
_ONLY_HERE = (
    "Nobody else can open this link: its address means “this computer”. "
    "To let in everyone on your network, with no password, stop echolattice and start it like this:"
)
_FOR_ALL = "Anyone who can reach this address gets a copy of this scene, to the last digit."


def share(s: Snapshot, page: str, room: str = "") -> Outcome:
    """Return the event that copies a link to the scene, and shows it.

    `page` is the address at which this visitor has the dashboard; inside another page there is none.
    `room` is the server's address on its network, if it listens there.
    """
    query = "?scene=" + link(s.after({name: DEFAULTS[name] for name in _PRESENTERS})).text
    if not page:
        return Outcome(remark="Copied. After a dashboard's address, it opens this scene.", clipboard=query)
    if _only_here(page) and not room:
        shown = {"words": _ONLY_HERE, "command": "echolattice --address 0.0.0.0"}
        return Outcome(event={"type": "link", "url": page + query, **shown})
    url = (room if _only_here(page) else page) + query
    shown = {"words": f"{_FOR_ALL} The link is too long for a QR code."}
    with suppress(segno.DataOverflowError):
        code = segno.make_qr(url, error="L")
        shown = {"words": _FOR_ALL, "code": code.svg_data_uri(light="#fff", omitsize=True)}
    return Outcome(event={"type": "link", "url": url, **shown})


def _only_here(address: str) -> bool:
    """Tell whether an address leads every browser to its own computer.

    >>> [_only_here(f"http://{host}:5006/") for host in ("[::1]", "app.localhost", "0.0.0.0", "example.org")]
    [True, True, True, False]
    """
    host = (urlsplit(address).hostname or "").rstrip(".")
    return is_local(host) or host in EVERY_INTERFACE or host.endswith(".localhost")
