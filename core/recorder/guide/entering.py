"""Steps in which the operator types: values, and answers."""

from collections.abc import Mapping

from core.errors import InputError
from core.exercises.definition import Enter, Field, Question
from core.quantities import parse_quantity
from core.recorder.guide.activity import Activity
from core.recorder.protocol import FieldView
from core.session.events import Answer, Entry
from core.text import one_line, printable
from core.units import from_si

_LONGEST_ENTRY, _LONGEST_ANSWER = 200, 10_000


class Entering(Activity[Enter]):
    def begin(self) -> None:
        self.confirm_label = "Accept"
        self.fields = tuple(self._view(field) for field in self.step.fields)
        self._queried: dict[str, str] = {}

    def confirm(self, values: Mapping[str, str]) -> None:
        self.skip_label = ""
        offered = {each.name: each.text for each in self.fields}
        typed = {name: one_line(values.get(name, text))[:_LONGEST_ENTRY] for name, text in offered.items()}
        written = {field.name: _written(field, typed[field.name]) for field in self.step.fields}
        for field in self.step.fields:
            if field.unit is not None and not _is_plausible(field, parse_quantity(typed[field.name], field.unit).value):
                self._queried, self.skip_label = written, "Keep it"
                self.skip_question = f"Keep {typed[field.name]} for '{field.label}', although it is implausible?"
                cause = f"{field.label}: {written[field.name]} is implausible; expected {_range(field)}."
                raise InputError(cause, "Check the value and its unit.")
        self._accept(written)

    def skip(self) -> None:
        self._accept(self._queried)

    def _accept(self, written: Mapping[str, str]) -> None:
        step = self.step
        for field in step.fields:
            self.station.log(
                Entry(self.station.time, field.name, field.label, written[field.name], step.run, step.heading)
            )
        self.done = True

    def _view(self, field: Field) -> FieldView:
        ledger, simulation = self.station.ledger, self.station.simulation
        earlier = (ledger.heading() if self.step.heading else ledger.entries(self.step.run)).get(field.name)
        text, hint = field.default, _range(field)
        if simulation and field.display and field.unit is not None:
            text = f"{from_si(simulation.bench.display(field.display), field.unit):.7g}"
            hint = f"the display shows {text}"
        elif earlier:
            text = earlier.text if field.unit is None else f"{parse_quantity(earlier.text, field.unit).value:.7g}"
        return FieldView(field.name, field.label, field.unit or "", hint, text)


def _written(field: Field, text: str) -> str:
    """As for --set, with the unit spelled out."""
    if field.unit is None:
        return text
    if not text:
        raise InputError(f"{field.label} is empty.", f"Type its value{f' in {field.unit}' if field.unit else ''}.")
    try:
        measured = parse_quantity(text, field.unit)
    except InputError as error:
        raise InputError(f"{field.label}: {error.cause}", error.remedy) from error
    u = field.u if measured.u is None else measured.u
    return f"{measured.value:.10g}{'' if u is None else f'±{u:.6g}'} {field.unit}".strip()


def _is_plausible(field: Field, value: float) -> bool:
    return (field.low is None or value >= field.low) and (field.high is None or value <= field.high)


def _range(field: Field) -> str:
    if field.low is not None and field.high is not None:
        return f"{field.low:g} to {field.high:g}"
    if field.low is not None:
        return f"{field.low:g} or more"
    return "" if field.high is None else f"{field.high:g} or less"


class Answering(Activity[Question]):
    def begin(self) -> None:
        earlier = next((each.text for each in self.station.ledger.answers() if each.question == self._question), "")
        self.confirm_label = "Accept"
        self.status = "Leave it empty to write it by hand on the printed report."
        self.fields = (FieldView("answer", "Conclusion" if self.step.conclusion else "Answer", text=earlier),)
        self.shows = "results" if self.step.conclusion else ""

    def confirm(self, values: Mapping[str, str]) -> None:
        text = printable(values.get("answer", self.fields[0].text)).strip()[:_LONGEST_ANSWER]
        self.station.log(Answer(self.station.time, self._question, text, self.step.conclusion))
        self.done = True

    @property
    def _question(self) -> str:
        return self.step.text or self.step.title
