"""The one Panel component that links a view to its drawing code in assets/web."""

import json
from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from explorer.frame.wire import assign


class Widget(JSComponent):
    """Sends its `state` to the browser as JSON, and hands the browser's messages to `receive`."""

    state = param.String("{}")

    _esm = "export function render(parts) { window.echolattice.render(parts) }"
    # Panel would search the disk for a compiled bundle on every use.
    _bundle_path: ClassVar[None] = None

    def __init__(
        self, receive: Callable[[dict[str, Any]], None], state: dict[str, Any], **params: Any
    ) -> None:
        super().__init__(margin=0, state=_as_json(state), **params)
        self._receive, self._sent = receive, self.state

    def show(self, state: dict[str, Any]) -> None:
        """Send `state`, if it has changed."""
        if (text := _as_json(state)) != self._sent:
            self._sent = text
            if not self._models:
                self.state = text
            # Straight to the Bokeh model: Panel's way there takes a millisecond for each widget.
            for model, _ in self._models.values():
                assign(model.data, "state", text)

    def tell(self, message: dict[str, Any]) -> None:
        """Send something that happens once, such as a download."""
        self._send_msg(json.dumps(message))

    def _server_event(self, doc: Any, event: Any) -> None:
        if event.event_name == "data_event":
            self._receive(json.loads(event.data))

    def _link_props(self, *arguments: Any, **options: Any) -> None:
        """Leave the model unwatched: the browser sends messages, and changes no property."""


def _as_json(state: dict[str, Any]) -> str:
    # Derived numbers are often numpy's.
    return json.dumps(state, separators=(",", ":"), allow_nan=False, default=lambda value: value.tolist())
