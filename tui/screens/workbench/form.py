"""The method's form, made from the parameters that it declares, beside its result and fit."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from core.errors import InputError
from core.methods.frame.binding import bind
from core.methods.frame.spec import Method, Parameter
from core.methods.registry import METHOD_NAMES, find_method
from core.quantities import parse_quantity
from tui.layout.keys import Key
from tui.layout.lines import Line
from tui.plotting.figures import draw_figure
from tui.screens.home.choices import Offer
from tui.screens.picker import Picker
from tui.screens.workbench.columns import ColumnPicker, wanted_columns
from tui.screens.workbench.prompt import ask
from tui.screens.workbench.result import summary
from tui.screens.workbench.view import Field, FieldsView

if TYPE_CHECKING:
    from tui.screens.workbench.base import Workbench

_LOWEST_PLOT = 8


def method_offers() -> list[Offer]:
    """Loads every method, which takes a second or two."""
    return [Offer(each.name, (each.name, each.title), each.summary) for each in map(find_method, METHOD_NAMES)]


class FormView(FieldsView):
    name = "Method"

    def __init__(self, bench: "Workbench", methods: Sequence[Offer]) -> None:
        super().__init__(bench)
        self._methods, self._figure = methods, 0

    def keys(self) -> Sequence[Key]:
        return [*super().keys(), *([("p", "Next plot")] if self.bench.analysis and self.bench.analysis.figures else [])]

    def press(self, key: str, character: str) -> None:
        if character == "p":
            self._figure += 1
        else:
            super().press(key, character)

    def beside(self, width: int, height: int) -> list[Line]:
        lines, analysis = summary(self.bench, width), self.bench.analysis
        if not analysis or not analysis.figures or height - len(lines) < _LOWEST_PLOT:
            return lines
        return lines + draw_figure(analysis.figures[self._figure % len(analysis.figures)], width, height - len(lines))

    def fields(self) -> list[Field]:
        return list(self._fields())

    def _fields(self) -> Iterator[Field]:
        trial, request = self.bench.trial, self.bench.trial.request
        about = next((each.about for each in self._methods if each.key == request.method), "Enter lists the methods.")
        yield Field("method", request.method or "choose…", about, self._choose_method, chosen=True)
        if runs := trial.runs():
            yield Field("run", request.run, f"Which of the {len(runs)} evaluated runs to start from.", self._choose_run)
        if not request.method:
            return
        method = find_method(request.method)
        if trial.table.columns and (method.series or method.signals):
            columns, clear = self._columns(method), partial(self._set_columns, ())
            pick = partial(self._choose_columns, method)
            yield Field(
                "columns", columns, f"{wanted_columns(method)} Now: {columns}", pick, clear, bool(request.columns)
            )
        if trial.table.time is not None and not request.rows:
            yield from (self._end_field("from", request.start), self._end_field("to", request.end))
        yield from map(self._parameter_field, method.parameters.values())

    def _choose_method(self, _: str) -> None:
        def chosen(name: str) -> None:
            self.bench.trial.choose_method(name)
            self._begin_anew()

        self.bench.app.push_screen(Picker("Which method?", self._methods, chosen))

    def _choose_run(self, _: str) -> None:
        def chosen(place: str) -> None:
            self.bench.trial.request = runs[int(place)]
            self._begin_anew()

        runs = self.bench.trial.runs()
        offers = [Offer(str(place), (each.run, each.method)) for place, each in enumerate(runs)]
        self.bench.app.push_screen(Picker("Which run?", offers, chosen))

    def _begin_anew(self) -> None:
        self.bench.analysis, self._figure = None, 0
        self.bench.evaluate()
        self.bench.app.pop_screen()

    def _columns(self, method: Method) -> str:
        trial = self.bench.trial
        with suppress(InputError):
            bound = bind(method, trial.table, trial.request.columns)[0].values()
            return ", ".join(each.name.removeprefix("column ") for each in bound) or "choose…"
        return ", ".join(trial.request.columns) or "choose…"

    def _choose_columns(self, method: Method, _: str) -> None:
        self.bench.app.push_screen(ColumnPicker(method, self.bench.trial.table, self._set_columns))

    def _set_columns(self, columns: Sequence[str]) -> None:
        self.bench.trial.set_columns(columns)
        self.bench.evaluate()

    def _end_field(self, label: str, seconds: float | None) -> Field:
        def accept(text: str) -> None:
            trial, value = self.bench.trial, parse_quantity(text, "s").value if text else None
            trial.set_window(*((value, trial.request.end) if label == "from" else (trial.request.start, value)))
            self.bench.evaluate()

        side = "first" if label == "from" else "last"
        about = f"The {side} time to use, in seconds or as 5 min. The page Window picks it on the plot."
        written = "" if seconds is None else f"{seconds:.8g} s"
        change = partial(self._ask, label, about, written, accept)
        return Field(label, written or f"the {side} reading", about, change, partial(accept, ""), bool(written))

    def _parameter_field(self, parameter: Parameter) -> Field:
        def accept(text: str) -> None:
            trial.set_parameter(parameter.name, text)
            self.bench.evaluate()

        trial, name = self.bench.trial, parameter.name
        own = trial.request.parameters.get(name, "")
        about = f"{name}: {parameter.help}" + (f", in {parameter.unit}." if parameter.unit else ".")
        change = partial(self._ask, name, about, own, accept)
        return Field(name, own or self._supplied(parameter), about, change, partial(accept, ""), bool(own))

    def _supplied(self, parameter: Parameter) -> str:
        """Where its value comes from if none is typed, in the order in which a method looks."""
        trial, name = self.bench.trial, parameter.name
        with suppress(InputError):
            if parameter.kind != "list" and trial.table.find(name):
                return "from its column"
        if name in trial.request.chain:
            return f"from {trial.request.chain[name]}"
        return {**trial.table.parameters, **trial.request.known}.get(name, parameter.default or "")

    def _ask(self, title: str, about: str, written: str, accept: Callable[[str], None], typed: str) -> None:
        ask(self.bench, title, about, typed or written, accept)
