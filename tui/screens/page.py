"""A full screen of drawn lines, with a title, its keys, and help."""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from core.errors import HeatlabError
from tui.layout.keys import Key
from tui.layout.lines import Line, filled, paragraph
from tui.screens.dialogue import HelpScreen
from tui.widgets.bars import KeyBar, TitleBar
from tui.widgets.pane import Pane

HELP_AND_BACK: list[Key] = [("?", "Help"), ("Esc", "Back")]


class Page(Screen[None]):
    """A HeatlabError that a key raises is shown at the foot until the next key, as is any other `notice`."""

    def __init__(self, title: str, help_text: str = "") -> None:
        super().__init__()
        self.heading, self.help_text, self.simulated = title, help_text, False
        self.notice: tuple[str, str] = ("", "")
        self._title_bar, self._pane, self._key_bar = TitleBar(title), Pane(self._drawn), KeyBar()

    def draw(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def keys(self) -> Sequence[Key]:
        """Those that apply now. The last two are always shown."""
        raise NotImplementedError

    def every_key(self) -> Sequence[Key]:
        return self.keys()

    def press(self, key: str, character: str) -> None:
        if key == "escape":
            self.app.pop_screen()

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._pane, self._key_bar)

    def on_screen_resume(self) -> None:
        self.redraw()

    def on_key(self, event: events.Key) -> None:
        event.stop()
        event.prevent_default()
        self.notice = ("", "")
        character = event.character or "" if event.is_printable else ""
        if self.app.screen is not self:  # typed ahead, for the screen that an earlier key opened
            self.app.post_message(events.Key(event.key, event.character))
        elif character == "?" or event.key == "f1":
            self.app.push_screen(HelpScreen(self.every_key(), self.help_text))
        else:
            try:
                self.press(event.key, character)
            except HeatlabError as error:
                self.complain(error)
        self.redraw()

    def complain(self, error: HeatlabError) -> None:
        self.notice = (str(error), "bold red")

    def redraw(self) -> None:
        self._title_bar.show(self.heading, simulated=self.simulated)
        self._key_bar.show(self.keys())
        self._pane.redraw()

    def _drawn(self, width: int, height: int) -> list[Line]:
        notice = paragraph(self.notice[0], width, self.notice[1])[: height // 3]
        room = height - len(notice)
        return [*filled(self.draw(width, room), width, room), *notice]
