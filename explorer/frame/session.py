"""One visitor's dashboard: gestures become changes of the scene, and changes become new pictures."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from explorer.derived import Snapshot
from explorer.frame.actions import Action, Outcome
from explorer.frame.items import Item, Slider
from explorer.frame.layout import Layout
from explorer.frame.refresh import Refresher
from explorer.frame.view import View
from explorer.frame.workers import Cost, Inline, log
from explorer.scene import Scene, Values, checked
from explorer.scene.history import History

#: More waiting gestures than this are not a person's; the oldest are dropped.
_MOST_WAITING = 200


@dataclass(frozen=True)
class _Request:
    action: Action
    #: False while a drag or an animation goes on.
    final: bool = True
    #: The view that sent it, and the message's number there.
    sender: tuple[View, int] | None = None
    #: Whether it only sets a field, which takes less time than handing it to a thread.
    quick: bool = False
    #: The control that sent it.
    item: Item | None = None


class Session:
    """Runs one thing at a time: first every waiting action, then one update of the visible views.

    However fast gestures come, only the latest scene is drawn. Each browser widget holds back its next
    message until the last is answered, so nothing queues up on either side.
    """

    def __init__(
        self,
        scene: Scene,
        builders: Mapping[str, Callable[[], Layout]],
        chrome: Sequence[View] = (),
        workers: Inline | None = None,
    ) -> None:
        self.scene, self.values = scene, scene.values()
        self.pages: dict[str, Layout] = {}
        #: Called with each outcome, or with the message of a refused action.
        self.on_outcome: Callable[[Outcome], None] = lambda outcome: None
        self.on_refusal: Callable[[str], None] = lambda message: None
        #: Called with a page's name each time that it is to be shown.
        self.on_page: Callable[[str], None] = lambda name: None
        self._builders, self._chrome, self._workers = builders, list(chrome), workers or Inline()
        self._history = History(self.values)
        self._refresher = Refresher(self._workers, lambda: self.values, lambda: self._visible)
        self._visible: list[View] = []
        self._page = ""
        self._waiting: deque[_Request] = deque(maxlen=_MOST_WAITING)
        self._answers: dict[View, int] = {}
        self._busy, self._stale, self._closed = False, True, False
        self._cost = Cost.UNKNOWN
        for view in chrome:
            view.session = self
        scene.param.watch(self._changed, list(self.values))

    @property
    def page(self) -> Layout:
        """The page on screen."""
        return self.pages[self._page]

    def snapshot(self) -> Snapshot:
        """Return the scene as it is now."""
        return Snapshot(self.values, self._refresher.memo)

    def start(self) -> None:
        """Build the first page and draw it."""
        self._turn_page()
        self._next()

    def close(self) -> None:
        """Stop all work and let go of the results: the visitor has left."""
        self._closed, self._visible = True, []
        self._refresher.memo.clear()

    def receive(self, view: View, message: dict[str, Any]) -> None:
        """Take a message from the browser."""
        item = view.items.get(message["key"])
        quick = isinstance(item, Slider) and item.change is None
        self._waiting.append(
            _Request(view.gesture(message), bool(message["final"]), (view, message["number"]), quick, item)
        )
        self._workers.now(self._next)

    def act(self, action: Action, *, final: bool = True) -> None:
        """Run `action` after those that are waiting."""
        self._waiting.append(_Request(action, final))
        self._next()

    def _changed(self, *events: Any) -> None:
        self.values = self.values | {event.name: event.new for event in events}
        self._stale = True
        self._next()

    def _next(self) -> None:
        if self._busy or self._closed:
            return
        self._busy = True
        try:
            if self._waiting and self._waiting[0].quick and not self._stale:
                request = self._waiting.popleft()
                self._apply(request, self._run(request, self.snapshot()))
            elif self._waiting:
                request, s = self._waiting.popleft(), self.snapshot()
                self._workers.start(
                    lambda: self._run(request, s), lambda result: self._apply(request, result), Cost.UNKNOWN
                )
            elif self._stale:
                self._stale, answers, self._answers = False, self._answers, {}
                self._turn_page()
                self._refresher.refresh(lambda: self._drawn(answers), self._cost)
            else:
                self._busy = False
        except BaseException:
            self._busy = False
            raise

    def _run(self, request: _Request, s: Snapshot) -> Outcome | str:
        """Return what an action gives, checked; or why it was refused."""
        try:
            result = request.action(s)
            outcome = result if isinstance(result, Outcome) else Outcome(result)
            checked(s.values(), outcome.changes)
        except ValueError as error:
            return request.item.reword(str(error)) if request.item else str(error)
        except Exception:
            if self._workers.strict:
                raise
            log.exception("an action failed")
            return "something went wrong, and nothing was changed. The server's terminal has the details"
        return outcome

    def _apply(self, request: _Request, result: Outcome | str) -> None:
        changes: Values = {}
        if isinstance(result, str):
            self.on_refusal(result)
        else:
            changes = self._history.travel(back=result.travel < 0) if result.travel else result.changes
            self.on_outcome(result)
        # One drag is one move, so what it crossed is told from where it began.
        start = self.values["held_tau"] or self.values["tau"]
        before = {"before": start} if "tau" in changes and tuple(changes["tau"]) != self.values["tau"] else {}
        drag = {"dragging": not request.final, "held_tau": None if request.final else start}
        self.scene.change({**before, **changes, **drag})
        if request.final:
            self._history.record(self.values)
            self.scene.change({"undoable": self._history.possible})
        if request.sender:
            self._answers[request.sender[0]] = request.sender[1]
        self._cost = Cost.AS_BEFORE if request.quick or not request.final else Cost.UNKNOWN
        self._busy, self._stale = False, True
        self._next()

    def _drawn(self, answers: dict[View, int]) -> None:
        for view, number in answers.items():
            view.state["answered"] = number
            if view.widget is not None and view not in self._visible:
                view.widget.show(view.state)
        self._busy = False
        if self._waiting or self._stale:
            self._workers.later(self._next)

    def _turn_page(self) -> None:
        name = self.values["page"]
        if name == self._page:
            return
        if name not in self.pages:
            self.pages[name] = self._builders[name]()
            for view in self.pages[name].views.values():
                view.session = self
        self._page, self._visible = name, [*self._chrome, *self.pages[name].views.values()]
        self.on_page(name)
