"""Publishing from this dashboard."""

from explorer.publish import Dashboard
from explorer.shell.header import look
from explorer.shell.sidebar import Sidebar
from explorer.shell.tabs import BUILDERS

DASHBOARD = Dashboard(BUILDERS, Sidebar().tools, look)
