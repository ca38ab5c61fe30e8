"""What every heatlab screen stands on."""

import asyncio
import gc
import os
import signal
import sys
import threading
from pathlib import Path
from typing import Any, TypeVar

from rich.console import RenderableType
from textual import events
from textual.app import App
from textual.binding import Binding
from textual.driver import Driver
from textual.screen import Screen

from core.crashlog import explain
from core.errors import HeatlabError
from tui.driver import SturdyDriver
from tui.screens.too_small import SMALLEST, TooSmallScreen

Outcome = TypeVar("Outcome")
_CATCH_UP = 0.2
_LAST_WORD = 3.0
_USUAL_GC_THRESHOLD = 2000


class HeatlabApp(App[Outcome]):
    """Start it with `launch`. Tests use `run_test`, which raises any error as it was."""

    CSS_PATH = Path(__file__).with_name("heatlab.tcss")
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS = [Binding("ctrl+c", "quit", show=False, priority=True)]

    def __init__(self) -> None:
        super().__init__(ansi_color=True)
        self.set_reactive(App.theme, "ansi-dark")
        self.animation_level = "none"
        self._behind = False

    def launch(self) -> Outcome | None:
        """Run until it exits. An error closes the screen and is raised as a HeatlabError, with no traceback."""
        if not (sys.stdin.isatty() and sys.stdout.isatty()):
            raise HeatlabError("This screen needs a terminal.", "Over SSH, use `ssh -t`.")
        outcome = self.run(mouse=False)  # the mouse stays the terminal's, to copy a path with
        if error := self._exception:
            cause = getattr(error, "error", error)  # a worker's failure wraps it
            raise cause if isinstance(cause, HeatlabError) else HeatlabError(explain(cause))
        return outcome

    def get_driver_class(self) -> type[Driver]:
        return SturdyDriver

    def on_load(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(number, self._leave)

    def on_ready(self) -> None:
        if not self.is_headless:
            # What is loaded by now stays for good, so no key need wait while it is searched for garbage.
            gc.freeze()
            gc.set_threshold(_USUAL_GC_THRESHOLD)

    def on_resize(self, event: events.Resize) -> None:
        self.call_later(self._check_size)

    def _check_size(self) -> None:
        too_small = self.size.width < SMALLEST[0] or self.size.height < SMALLEST[1]
        if too_small and not isinstance(self.screen, TooSmallScreen):
            self.push_screen(TooSmallScreen())
        elif not too_small and isinstance(self.screen, TooSmallScreen):
            self.pop_screen()

    def bell(self) -> None:
        if not self._backed_up():
            super().bell()

    def write_directly(self, sequences: str) -> None:
        """For a widget that knows which cells have changed."""
        if self._driver and not self._fall_behind():
            self._driver.write(sequences)

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        super()._display(screen, None if self._fall_behind() else renderable)

    def _backed_up(self) -> bool:
        return isinstance(self._driver, SturdyDriver) and self._driver.backed_up

    def _fall_behind(self) -> bool:
        """While a link is stalled nothing is drawn, and keys go on working. Then the screen is drawn afresh."""
        if not self._behind and self._backed_up():
            self._behind = True
            self.set_timer(_CATCH_UP, self._catch_up)
        return self._behind

    def _catch_up(self) -> None:
        self._behind = False
        if not self._fall_behind():
            self.screen.refresh()

    def _leave(self) -> None:
        # A stalled terminal would keep the last writes, and so the process, waiting for ever.
        timer = threading.Timer(_LAST_WORD, os._exit, [1])
        timer.daemon = True
        timer.start()
        self.exit()

    def _fatal_error(self) -> None:
        self._close_messages_no_wait()

    def _print_error_renderables(self) -> None:
        """`launch` raises the error instead."""
