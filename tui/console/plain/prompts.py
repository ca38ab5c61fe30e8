"""Questions that are answered with a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.recorder.protocol import FieldView


@dataclass(frozen=True)
class Prompt:
    text: str
    answered: Callable[[str], object]
    # True where any words are an answer, so that only a command's bare name is a command.
    free_text: bool = False


def field_prompts(
    fields: Sequence[FieldView], ask: Callable[[Prompt], object], done: Callable[[dict[str, str]], object]
) -> None:
    """Ask for each in turn. An empty line takes what is offered."""
    values: dict[str, str] = {}

    def next_field() -> None:
        if len(values) == len(fields):
            done(values)
            return
        field = fields[len(values)]

        def answered(text: str) -> None:
            values[field.name] = text or field.text
            next_field()

        unit, hint = field.unit and f" in {field.unit}", field.hint and f" ({field.hint})"
        offer = field.text and f", or Enter for {field.text}"
        ask(Prompt(f"{field.label}{unit}{hint}{offer}:", answered, free_text=not field.unit))

    next_field()


def yes_or_no(question: str, yes: Callable[[], object], no: Callable[[], object] = lambda: None) -> Prompt:
    return Prompt(f"{question} Type yes or no:", lambda text: yes() if text.lower() in ("y", "yes") else no())
