"""A dialogue above another screen."""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.screen import ModalScreen

from tui.dialogues.base import Dialogue
from tui.dialogues.help import Help
from tui.dialogues.question import Question
from tui.layout.keys import Key
from tui.widgets.pane import Pane


class DialogueScreen(ModalScreen[str | None]):
    def __init__(self, dialogue: Dialogue) -> None:
        super().__init__()
        self._dialogue = dialogue
        self._answer: str | None = None
        self._pane = Pane(lambda width, _: dialogue.boxed(width, self.app.size.height - 2))

    def compose(self) -> ComposeResult:
        yield self._pane

    def on_key(self, event: events.Key) -> None:
        event.stop()
        if self._dialogue.closed:
            return
        self._dialogue.press(event.key, event.character or "" if event.is_printable else "")
        self._pane.redraw()
        if self._dialogue.closed:
            self.dismiss(self._answer)


class HelpScreen(DialogueScreen):
    def __init__(self, keys: Sequence[Key], text: str = "") -> None:
        super().__init__(Help(keys, text))


class QuestionScreen(DialogueScreen):
    """Dismissed with the letter that was chosen, or with None for Escape."""

    def __init__(self, title: str, text: str, choices: Sequence[Key] = (("y", "Yes"), ("n", "No"))) -> None:
        super().__init__(Question(title, text, choices, self._answered))

    def _answered(self, letter: str) -> None:
        self._answer = letter
