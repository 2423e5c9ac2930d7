"""The names by which browsers may reach the server."""

import ipaddress
import socket
from collections.abc import Iterable
from urllib.parse import urlsplit

EVERY_INTERFACE = {"0.0.0.0", "::"}
_USUAL_PORTS = {"http": 80, "https": 443}


class Hosts:
    """The server's own names, and those of `--allow-origin`.

    Another site could point a name of its own at this machine, so every other name is refused.

    >>> hosts = Hosts("127.0.0.1", 5006, ["Course.example:443"])
    >>> hosts.allow_origin("https://course.example"), hosts.allow_origin("http://course.example:81")
    (True, False)
    >>> hosts.allow_host("LOCALHOST:5006"), hosts.allow_host("other.example:5006")
    (True, False)
    """

    def __init__(self, address: str, port: int, origins: Iterable[str] = ()) -> None:
        own = {"localhost", "127.0.0.1", "::1", address, *names(address)}
        #: (name, port), where no port means any.
        self._allowed = {(name.lower(), port) for name in own} | {_split(origin) for origin in origins}

    def allow_host(self, header: str) -> bool:
        """Tell whether a request's Host names this server. A tunnel or a proxy may change the port."""
        name = _split(header)[0]
        return any(_matches(name, allowed) for allowed, _ in self._allowed)

    def allow_origin(self, origin: str, host: str = "") -> bool:
        """Tell whether a page from `origin` may open a socket to `host`, a name that is allowed."""
        name, port = _split(origin)
        if host and (name, port) == _split(host):
            return True
        port = port or _USUAL_PORTS.get(origin.partition(":")[0])
        return any(_matches(name, allowed) and at in {None, port} for allowed, at in self._allowed)


def _split(address: str) -> tuple[str, int | None]:
    try:
        parts = urlsplit(address if "//" in address else f"//{address}")
        return (parts.hostname or "").rstrip("."), parts.port
    except ValueError:
        return "", None


def _matches(name: str, pattern: str) -> bool:
    """Tell whether a name fits. A star stands for one part of a name, or alone for any name."""
    parts, wanted = name.split("."), pattern.split(".")
    fits = len(parts) == len(wanted) and all(b in {a, "*"} for a, b in zip(parts, wanted, strict=True))
    return bool(name) and (fits or pattern == "*")


def is_local(address: str) -> bool:
    """Tell whether only this machine can reach `address`."""
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def names(address: str) -> list[str]:
    """Return the names under which browsers reach `address`, the one to print first."""
    if is_local(address):
        return [address]
    host = socket.gethostname().lower()
    return [*(_own_addresses() if address in EVERY_INTERFACE else [address]), host, f"{host}.local"]


def room_address(address: str, port: int) -> str:
    """Return what other computers type to reach a server that listens on `address`, if they can.

    >>> room_address("127.0.0.1", 5006), room_address("2001:db8::7", 5006)
    ('', 'http://[2001:db8::7]:5006/')
    """
    host = names(address)[0]
    return "" if is_local(address) else f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def _own_addresses() -> list[str]:
    """Return this machine's addresses on its networks, without sending anything."""
    import psutil

    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    entries = [entry for name, listed in psutil.net_if_addrs().items() if name in up for entry in listed]
    return [e.address for e in entries if e.family == socket.AF_INET and not is_local(e.address)]
