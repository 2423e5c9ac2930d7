"""The scripts and styles in assets/web, as text that a component or an exported page carries with it."""

import json

import jinja2
from bokeh.settings import settings

from explorer.assets import ASSETS
from explorer.frame import palette

WEB = ASSETS / "web"


def _read(name: str) -> str:
    return (WEB / name).read_text("utf-8")


def _variables(colours: dict[str, str]) -> str:
    return "".join(f"--{name}:{value};" for name, value in colours.items())


def inline_json(value: object) -> str:
    """Return JSON that is safe inside a script element."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


_FIRST = ("page.css", "cards.css", "controls.css")
_SHEETS = [*_FIRST, *sorted(path.name for path in WEB.glob("*.css") if path.name not in _FIRST)]
_DARK = {name: palette.DARK[value] for name, value in palette.NAMED.items()}
_BUNDLE = {
    "modules": {path.name: _read(path.name) for path in sorted(WEB.glob("*.js")) if path.stem != "loader"},
    "css": f'.app{{{_variables(palette.NAMED)}}}.app[data-theme="dark"]{{{_variables(_DARK)}}}'
    + "".join(map(_read, _SHEETS)),
    "dark": palette.DARK,
    "icon": _read("icon.svg"),
}
#: A JavaScript module with `render`, for Panel, and `createApp`, for a page without a server.
SCRIPT = f"const BUNDLE = {inline_json(_BUNDLE)}\n{_read('loader.js')}"


def standalone_page(title: str, frame: str, *, plots: bool = True) -> str:
    """Return an HTML page that shows one frame, with no server and no network."""
    # Bokeh's own bundling would add Panel's scripts, one of them from a server.
    bokeh = (settings.bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8") if plots else ""
    parts = {"title": title, "bokeh": bokeh, "script": SCRIPT, "frame": frame.replace("<", "\\u003c")}
    return jinja2.Template(_read("export.html")).render(parts)
