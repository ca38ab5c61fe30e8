"""Typing or pasting a table of readings."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import Screen
from textual.widgets import TextArea

from tui.layout.lines import Line, paragraph
from tui.screens.dialogue import HelpScreen
from tui.screens.workbench.file import FileWorkbench
from tui.screens.workbench.prompt import confirm_leaving
from tui.widgets.bars import KeyBar, TitleBar
from tui.widgets.pane import Pane

_KEYS = [("Ctrl+D", "Done"), ("Ctrl+Z", "Undo"), ("?", "Help"), ("Esc", "Back")]
_LEAD = "One row a line, with the names first, as in:  time (s); temperature (°C)"
_HELP = (
    "Put semicolons, commas or spaces between the cells, or paste them from a spreadsheet. A unit goes in brackets "
    "after the name. With semicolons or spaces, decimal commas work too. The next screen shows how the table was "
    "understood, and Esc there leads back here."
)


class _Sheet(TextArea):
    def check_consume_key(self, key: str, character: str | None = None) -> bool:
        return character != "?" and super().check_consume_key(key, character)


class TypingScreen(Screen[None]):
    BINDINGS = [
        Binding("ctrl+d,f2", "done", priority=True),
        Binding("question_mark,f1", "help", priority=True),
        Binding("escape", "back", priority=True),
        Binding("tab", "next_cell", priority=True),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._sheet = _Sheet(soft_wrap=False, show_line_numbers=True, compact=True, highlight_cursor_line=False)
        self._sheet.cursor_blink = False
        self._bench: FileWorkbench | None = None

    def compose(self) -> ComposeResult:
        def lead(width: int, _: int) -> list[Line]:
            return paragraph(_LEAD, width, "dim")

        yield from (TitleBar("Type or paste a table"), Pane(lead), self._sheet, KeyBar(_KEYS))

    def action_next_cell(self) -> None:
        self._sheet.insert("\t" if "\t" in self._sheet.text else "; ")

    def action_done(self) -> None:
        if text := self._sheet.text.rstrip():
            earlier = self._bench.trial if self._bench and self._bench.views else None
            self._bench = FileWorkbench("Typed table", f"{text}\n".encode(errors="replace"), earlier)
            self.app.push_screen(self._bench)

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen([("Tab", "Next cell"), *_KEYS], _HELP))

    def action_back(self) -> None:
        if self._sheet.text.strip():
            confirm_leaving(self, "What you typed is lost, unless you saved it as a session: Ctrl+D, then s.")
        else:
            self.app.pop_screen()
