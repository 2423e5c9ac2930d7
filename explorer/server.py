"""The web server."""

import errno
import ipaddress
import os
import socket
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

from bokeh.util.token import generate_secret_key
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id

from engine.files import read_bytes
from explorer import tuning
from explorer.derived import Snapshot
from explorer.files import open_file
from explorer.scene import DEFAULTS, checked
from explorer.shell.dashboard import WEB_ROUTE, Start, visit
from explorer.shell.styles import WEB

DEFAULT_PORT = 5006
_EVERY_INTERFACE = {"0.0.0.0", "::"}


def serve(
    file: Path | None,
    *,
    port: int | None,
    address: str,
    open_browser: bool,
    workers: int,
    origins: list[str],
    on_release: bool,
) -> None:
    """Serve the dashboard until interrupted. A `ValueError` says why it cannot start."""
    if workers > 1 and not hasattr(os, "fork"):
        raise ValueError("--workers needs Linux or macOS; on Windows, run one server for each port")
    start = starting_scene(file, on_release=on_release)
    tuning.prepare()
    parent = os.getpid()
    server = make_server(start, address, DEFAULT_PORT if port is None else port, workers, origins)
    if os.getpid() == parent or task_id() == 0:
        url = _announce(address, server.port)
        if open_browser:
            server.io_loop.run_in_executor(None, webbrowser.open, url)
    if os.getpid() != parent:
        # Nothing else would end a worker when the command that forked it is killed.
        PeriodicCallback(lambda: None if os.getppid() == parent else server.io_loop.stop(), 500).start()
    PeriodicCallback(tuning.Sweeper(lambda: server.get_sessions("/")), 1000).start()
    server.start()
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def starting_scene(file: Path | None, *, on_release: bool = False) -> Start:
    """Return the scene that visitors start from."""
    values = {**DEFAULTS, "on_release": on_release}
    if file is None:
        return Start(values)
    try:
        outcome = open_file(Snapshot(values), read_bytes(file), file.name)
        values |= checked(values, outcome.changes)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    return Start(values | ({"on_release": True} if on_release else {}), outcome.remark)


def make_server(
    start: Start, address: str, port: int, workers: int = 1, origins: list[str] | None = None
) -> Any:
    """Bind the port, and return the server. Port 0 takes any free one."""
    port = _free_port(address, port)
    names = {"localhost", "127.0.0.1", *_names(address)}
    return get_server(
        {"/": lambda: visit(start)},
        address=address,
        port=port,
        num_procs=workers,
        websocket_origin=[f"{name}:{port}" for name in names if ":" not in name] + (origins or []),
        static_dirs={WEB_ROUTE: str(WEB)},
        location=False,
        # Unsigned, a visitor could choose a session's name, and so share or guess one.
        sign_sessions=True,
        secret_key=generate_secret_key().encode(),
        include_headers=[],
        include_cookies=[],
        check_unused_sessions_milliseconds=1_000,
        unused_session_lifetime_milliseconds=30_000,
    )


def _free_port(address: str, port: int) -> int:
    """Return the port, having found out in plain words whether it can be used."""
    try:
        family = socket.getaddrinfo(address, port, type=socket.SOCK_STREAM)[0][0]
        with socket.create_server((address, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, OverflowError, UnicodeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise ValueError(
                f"port {port} is busy; perhaps echolattice is already running at http://localhost:{port}/. "
                f"Stop that, or choose another port: --port {port % 65535 + 1}"
            ) from error
        cause = os.strerror(code) if code and code > 0 else error
        raise ValueError(f"cannot listen on {address}, port {port}: {cause}") from error


def _is_local(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _names(address: str) -> list[str]:
    """Return the names under which browsers reach `address`, the one to print first."""
    if _is_local(address):
        return [address]
    host = socket.gethostname().lower()
    return [*(_own_addresses() if address in _EVERY_INTERFACE else [address]), host, f"{host}.local"]


def _own_addresses() -> list[str]:
    """Return this machine's addresses on its networks, without sending anything."""
    import psutil

    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    entries = [entry for name, listed in psutil.net_if_addrs().items() if name in up for entry in listed]
    return [e.address for e in entries if e.family == socket.AF_INET and not _is_local(e.address)]


def _announce(address: str, port: int) -> str:
    """Print where the dashboard is, and return the address for this machine's browser."""
    host = "127.0.0.1" if address in _EVERY_INTERFACE else address
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
    lines = [f"echolattice is running at {url}"]
    if not _is_local(address):
        typed = " or ".join(f"http://{name}:{port}/" for name in _names(address)[:-2] or _names(address)[:1])
        lines += [f"Students type: {typed}", "Anyone on that network can connect. There is no password."]
    print(*lines, "Press Ctrl+C to stop.", sep="\n", flush=True)
    return url
