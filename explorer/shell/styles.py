"""The style sheets, with the palette's colours as CSS variables."""

from explorer.assets import ASSETS
from explorer.frame import palette

WEB = ASSETS / "web"

_COLOURS = {
    name.lower().replace("_", "-"): value
    for name, value in vars(palette).items()
    if name.isupper() and isinstance(value, str)
}
_LIGHT = "".join(f"--{name}:{value};" for name, value in _COLOURS.items())
_DARK = "".join(f"--{name}:{palette.DARK[value]};" for name, value in _COLOURS.items())

PAGE_CSS = f':root{{{_LIGHT}}}:root[data-theme="dark"]{{{_DARK}}}' + (WEB / "page.css").read_text("utf-8")
WIDGET_CSS = (WEB / "widgets.css").read_text("utf-8")
