"""A link for others: whether they can open it, and its QR code."""

from urllib.parse import urlsplit

import segno

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.hosts import EVERY_INTERFACE, is_local
from explorer.scene import DEFAULTS
from explorer.shell.link import link

#: What belongs to the projector, and is not taken along.
_PRESENTERS = ("present", "pictures", "theme")
_ONLY_HERE = (
    "Nobody else can open this link: its address means “this computer”. "
    "To let in everyone on your network, with no password, stop echolattice and start it like this:"
)
_FOR_ALL = "Anyone who can reach this address gets a copy of this scene."


def share(s: Snapshot, page: str, room: str = "") -> Outcome:
    """Return the event that copies a link to the scene, and shows it.

    `page` is the address at which this visitor has the dashboard; inside another page there is none.
    `room` is the server's address on its network, if it listens there.
    """
    made = link(s.after({name: DEFAULTS[name] for name in _PRESENTERS}))
    query = f"?scene={made.text}"
    if not page:
        remark = f"Copied. After a dashboard's address, it opens this scene. {made.remark}"
        return Outcome(remark=remark.strip(), clipboard=query)
    event = {
        "type": "link",
        "url": ((room or page) if _only_here(page) else page) + query,
        "remark": made.remark,
    }
    if _only_here(page) and not room:
        return Outcome(event=event | {"words": _ONLY_HERE, "command": "echolattice --address 0.0.0.0"})
    try:
        code = segno.make_qr(event["url"], error="L").svg_data_uri(light="#fff", omitsize=True)
    except segno.DataOverflowError:
        return Outcome(event=event | {"words": f"{_FOR_ALL} The link is too long for a QR code."})
    return Outcome(event=event | {"words": _FOR_ALL, "code": code})


def _only_here(address: str) -> bool:
    """Tell whether an address leads every browser to its own computer.

    >>> [_only_here(f"http://{host}:5006/") for host in ("[::1]", "app.localhost", "0.0.0.0", "example.org")]
    [True, True, True, False]
    """
    host = (urlsplit(address).hostname or "").rstrip(".")
    return is_local(host) or host in EVERY_INTERFACE or host.endswith(".localhost")
