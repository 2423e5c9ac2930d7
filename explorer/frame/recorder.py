"""A Bokeh plot as entries of frames: the plot once, and after that each property that is set."""

from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.document.events import ColumnDataChangedEvent, ModelChangedEvent

from explorer.frame.carrier import Entries, as_json


class Recorder:
    """Keeps a plot in a document of its own, outside Panel's, so that its changes wait for the next frame."""

    def __init__(self, plot: Any) -> None:
        self._document = Document()
        self._document.config.notifications = None
        self._document.add_root(plot)
        described = dict(self._document.to_json(deferred=False))
        described.pop("defs", None)  # Panel's own models, which no plot uses
        self._models = set(plot.references())
        self.entries: Entries = {"item": as_json({"doc": described, "root_id": plot.id})}
        self._document.on_change(self._record)

    def _record(self, event: Any) -> None:
        if isinstance(event, ModelChangedEvent | ColumnDataChangedEvent):
            value = event.model.lookup(event.attr).get_value(event.model)
            encoded = Serializer(references=self._models, deferred=False).encode(value)
            self.entries[f"set:{event.model.id}:{event.attr}"] = as_json({"new": encoded})
