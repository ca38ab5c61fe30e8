"""A question that one key answers."""

from collections.abc import Callable, Sequence

from tui.dialogues.base import Dialogue
from tui.layout.keys import Key
from tui.layout.lines import Line, paragraph


class Question(Dialogue):
    """Each choice is a letter and what it does. Enter chooses nothing, so that a doubled key decides nothing."""

    def __init__(self, title: str, text: str, choices: Sequence[Key], answered: Callable[[str], object]) -> None:
        super().__init__(title)
        self._text, self._choices, self._answered = text, choices, answered

    def body(self, width: int) -> list[Line]:
        return paragraph(self._text, width)

    def keys(self) -> Sequence[Key]:
        return [*self._choices, ("Esc", self.cancelling)]

    def press(self, key: str, character: str) -> None:
        if character.lower() in dict(self._choices):
            self.closed = True
            self._answered(character.lower())
        else:
            super().press(key, character)
