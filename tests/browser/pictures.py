"""Retakes the manual's screenshots."""

from explorer.examples import examples
from explorer.scene import stored
from tests.browser.driver import Dashboard, chromium, serving
from tests.reference import ROOT

SCENES = {
    "explore": {},
    "walls": {"page": "genericity", "zoom": [["simplex", [0.42, 0.49, 0.635, 0.685]]]},
    "precision": {"page": "genericity/precision"},
    "invert": stored(examples()["spurious"].changes) | {"method": "robust"},
}

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        for name, fields in SCENES.items():
            app = Dashboard(browser, server.url).open(**fields)
            app.page.screenshot(path=ROOT / "assets" / "pictures" / f"{name}.png")
