"""The console as a Textual app. The link and the file are only ever touched from other threads."""

import asyncio
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from core.recorder.protocol import AnyCommand, Reply
from core.results import Analysis
from tui.app import HeatlabApp
from tui.console.arrangement import arrange
from tui.console.desk import Desk
from tui.console.farewell import last_screen, stored_results
from tui.console.following import Follower
from tui.layout.keys import key_lines
from tui.layout.lines import Line, filled
from tui.layout.scrolling import Scroll
from tui.widgets.board import Board

_Order = tuple[AnyCommand, Callable[[Reply], object] | None]


def show_console(follower: Follower) -> None:
    ConsoleApp(follower).launch()


class ConsoleApp(HeatlabApp[None]):
    BINDINGS = [Binding("ctrl+o", "heater_off", show=False, priority=True)]

    def __init__(self, follower: Follower) -> None:
        super().__init__()
        self._follower = follower
        self._orders: queue.SimpleQueue[_Order | None] = queue.SimpleQueue()
        self.desk = Desk(follower, lambda command, then: self._orders.put((command, then)), self.exit)
        self.board = Board(self._draw)
        self._rings = follower.scene.now.rings
        self._results: Analysis | None = None
        self._over, self._last_scroll = False, Scroll()

    def compose(self) -> ComposeResult:
        yield self.board

    def on_mount(self) -> None:
        self._event_loop = asyncio.get_running_loop()
        threading.Thread(target=self._send_orders, name="orders", daemon=True).start()
        self._follower.follow(self._heard, lambda: self._behind)
        if self._follower.ending:
            self.exit()

    def on_unmount(self) -> None:
        self._follower.leave()
        self._orders.put(None)

    def on_key(self, event: events.Key) -> None:
        event.prevent_default()
        if self.screen is not self.board.screen:
            return
        if not self._over:
            self.desk.press(event.key, event.character or "" if event.is_printable else "")
        elif not self._last_scroll.press(event.key) and event.key in ("q", "escape"):
            self.exit()
        self.board.redraw()

    def on_paste(self, event: events.Paste) -> None:
        self.desk.paste(event.text)
        self.board.redraw()

    def action_heater_off(self) -> None:
        self.desk.heater_off()

    async def action_quit(self) -> None:
        if self._over or self.screen is not self.board.screen:
            self.exit()
        else:
            self.desk.quit()
            self.board.redraw()

    def _draw(self, width: int, height: int) -> list[Line]:
        if not (self._over and self._follower.ending):
            return arrange(self.desk, width, height)
        text = last_screen(self._follower, self._follower.ending, self._results, width)
        page = filled(self._last_scroll.visible(text, width, height - 1), width, height - 1)
        return page + key_lines([("q", "Close; this is printed again in the shell")], width)

    def _heard(self, error: BaseException | None) -> None:
        """In the follower's thread."""
        if ended := self._follower.ending is not None:
            self._results = stored_results(self._follower)
        self._soon(lambda: self._show_news(error, ended))

    def _show_news(self, error: BaseException | None, ended: bool) -> None:
        if error:
            raise error
        self.desk.catch_up()
        now, self._over = self.desk.scene.now, ended
        if ended and self.desk.stopping:
            self.exit()
        if now.rings > self._rings or ended:
            self._rings = now.rings
            self.bell()
        if now.hand and now.hand.due_at is not None and (ahead := now.hand.due_at - self.desk.scene.rig_time()) > 0:
            # The countdown changes on its own second, not on the recorder's.
            self._event_loop.call_later((ahead % 1 + 0.01) / now.speed, self._soon, lambda: None)

    def _send_orders(self) -> None:
        while order := self._orders.get():
            self._soon(partial(self.desk.obeyed, self._follower.send(order[0]), order[1]))

    def _soon(self, change: Callable[[], object]) -> None:
        """From any thread: make a change in the event loop, and show it."""

        def apply() -> None:
            try:
                if self.is_running and self.board.is_attached:
                    with self._context():
                        change()
                        self.board.redraw()
            except Exception as error:
                self._handle_exception(error)

        with suppress(RuntimeError):  # the loop has closed
            self._event_loop.call_soon_threadsafe(apply)
