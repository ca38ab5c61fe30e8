"""Asking for one line of text."""

from collections.abc import Callable, Sequence

from textual.screen import Screen

from core.errors import HeatlabError
from core.text import one_line
from tui.dialogues.base import Dialogue
from tui.layout.keys import Key
from tui.layout.lines import Line, line, paragraph, stacked
from tui.screens.dialogue import DialogueScreen, QuestionScreen
from tui.screens.page import Page


def ask(page: Page, title: str, text: str, initial: str, accept: Callable[[str], object]) -> None:
    page.app.push_screen(DialogueScreen(Prompt(title, text, initial, accept)))


def confirm_leaving(screen: Screen[None], loss: str) -> None:
    def answered(letter: str | None) -> None:
        if letter == "y":
            screen.app.pop_screen()

    screen.app.push_screen(QuestionScreen("Leave?", loss, [("y", "Leave"), ("n", "Stay")]), answered)


class Prompt(Dialogue):
    def __init__(self, title: str, text: str, initial: str, accept: Callable[[str], object]) -> None:
        super().__init__(title)
        self._text, self._typed, self._accept, self._problem = text, initial, accept, ""

    def body(self, width: int) -> list[Line]:
        typed = [line("> ", (self._typed[-(width - 3) :], "bold"), (" ", "reverse"))]
        return stacked([paragraph(self._text, width), typed, paragraph(self._problem, width, "bold red")])

    def keys(self) -> Sequence[Key]:
        return [("Enter", "Accept"), ("Ctrl+U", "Clear"), ("Esc", "Cancel")]

    def press(self, key: str, character: str) -> None:
        self._problem = ""
        if key == "enter":
            try:
                self._accept(self._typed.strip())
                self.closed = True
            except HeatlabError as error:
                self._problem = str(error)
        elif key in ("backspace", "ctrl+u"):
            self._typed = self._typed[:-1] if key == "backspace" else ""
        elif character:
            self._typed += character
        else:
            super().press(key, character)

    def paste(self, text: str) -> None:
        self._typed += one_line(text)
