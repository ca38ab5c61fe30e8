"""How a file was understood, beside the options that settle what it leaves in doubt."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace

from core.quantities import parse_quantity
from core.tables.summary import summarise
from tui.commands.reading_options import FLAGS
from tui.layout.keys import Key
from tui.layout.lines import Line, paragraph, stacked
from tui.layout.scrolling import Scroll
from tui.layout.tables import table
from tui.screens.workbench.prompt import ask
from tui.screens.workbench.view import Field, FieldsView

if TYPE_CHECKING:
    from tui.screens.workbench.file import FileWorkbench


class OptionsView(FieldsView):
    """Its fields bear the flags' names, as the reader's messages do."""

    name, share = "File", 0.3
    bench: "FileWorkbench"

    def __init__(self, bench: "FileWorkbench") -> None:
        super().__init__(bench)
        self._scroll = Scroll()
        self._written: tuple[object, list[Line]] = (None, [])

    def keys(self) -> Sequence[Key]:
        return [*super().keys(), *([] if self.bench.trial.problem else [("Tab", "On to the method")])]

    def press(self, key: str, character: str) -> None:
        if key not in ("pageup", "pagedown") or not self._scroll.press(key):
            super().press(key, character)

    def fields(self) -> list[Field]:
        return [self._field(name, flag.__metadata__[0].help) for name, flag in FLAGS.items()]

    def _field(self, name: str, about: str) -> Field:
        value, flag = getattr(self.bench.trial.options, name), f"--{name.replace('_', '-')}"
        written = ", ".join(value) if isinstance(value, tuple) else "" if value is None else str(value)
        accept = partial(self._set, name)

        def change(typed: str) -> None:
            ask(self.bench, flag, f"{about} Empty leaves it to the file.", typed or written, accept)

        return Field(flag, written or "auto", about, change, partial(accept, ""), bool(written))

    def _set(self, name: str, text: str) -> None:
        value: str | float | tuple[str, ...] | None = text or None
        if text and name == "interval":
            value = parse_quantity(text, "s").value
        elif text and name == "header":
            value = int(parse_quantity(text, "").value)
        elif text and name == "unit":
            value = tuple(each.strip() for each in text.split(","))
        self.bench.read_again(replace(self.bench.trial.options, **{name: value}))

    def beside(self, width: int, height: int) -> list[Line]:
        if self._written[0] != (state := (width, self.bench.trial)):
            self._written = (state, self._understood(width))
        return self._scroll.visible(self._written[1], width, height)

    def _understood(self, width: int) -> list[Line]:
        trial = self.bench.trial
        if trial.problem:
            return paragraph(str(trial.problem), width, "bold red")
        summary = summarise(trial.reading)
        rows = f"{summary.rows}" + (f", from {time.start:g} to {time.end:g} s" if (time := summary.time) else "")
        doubt = [str(trial.table.time_problem)] if trial.table.time_problem and "Time" not in summary.details else []
        facts = [("Rows", rows), *(each for each in summary.details.items() if each[0] != "File")]
        columns = [
            (str(each.number), each.name, each.unit, "" if each.min is None else f"{each.min:g} to {each.max:g}")
            for each in summary.columns
        ]
        return stacked(
            [
                [each for text in (*summary.warnings, *doubt) for each in paragraph(text, width, "magenta")],
                table((), facts, width),
                table(("", "column", "unit", "readings"), columns, width),
            ]
        )
