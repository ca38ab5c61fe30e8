"""The workbench's questions."""

from collections.abc import Callable

from textual import events
from textual.screen import Screen

from core.errors import HeatlabError
from core.recorder.protocol import FieldView
from tui.dialogues.form import Entry, Form
from tui.layout.lines import Line, paragraph
from tui.screens.dialogue import DialogueScreen, QuestionScreen


def ask(screen: Screen[None], title: str, text: str, initial: str, accept: Callable[[str], object]) -> None:
    """For one line of text. If `accept` raises, the question stays, with the reason."""
    screen.app.push_screen(_PromptScreen(_Prompt(title, text, initial, accept)))


def confirm_leaving(screen: Screen[None], loss: str) -> None:
    def answered(letter: str | None) -> None:
        if letter == "y":
            screen.app.pop_screen()

    screen.app.push_screen(QuestionScreen("Leave?", loss, [("y", "Leave"), ("n", "Stay")]), answered)


class _Prompt(Entry):
    def __init__(self, title: str, text: str, initial: str, accept: Callable[[str], object]) -> None:
        form = Form([FieldView(name="answer", label=">", text=initial)])
        super().__init__(title, text, form, lambda values: accept(values["answer"].strip()))
        self._problem = ""

    def body(self, width: int) -> list[Line]:
        return super().body(width) + paragraph(self._problem, width, "bold red")

    def press(self, key: str, character: str) -> None:
        self._problem = ""
        try:
            super().press(key, character)
        except HeatlabError as error:
            self.closed, self._problem = False, str(error)


class _PromptScreen(DialogueScreen):
    def on_paste(self, event: events.Paste) -> None:
        self._dialogue.paste(event.text)
        self._pane.redraw()
