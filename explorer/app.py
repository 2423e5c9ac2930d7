"""The dashboard as a plain Panel app: `panel serve explorer/app.py`."""

import panel as pn

from explorer.shell.dashboard import visit

if pn.state.served:
    visit().servable(title="echolattice")
