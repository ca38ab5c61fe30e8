"""What a method is given: its signals, and its parameters from wherever they come."""

import copy
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from core import materials
from core.arrays import Floats
from core.errors import InputError, MissingInput, UnfitData, suggest
from core.methods.frame.binding import bind, in_unit
from core.methods.frame.spec import Method, Parameter
from core.quantities import Measured
from core.results import Analysis, UsedParameter
from core.table import Column, Table
from core.text import one_line
from core.uncertainty import Uncertain, uncertain


class Inputs:
    """A parameter comes from the user, else a column of its name, else the table's source, else its default."""

    def __init__(
        self,
        method: Method,
        table: Table,
        parameters: Mapping[str, str],
        columns: Sequence[str] = (),
        run: str = "1",
        earlier: Mapping[str, Analysis] | None = None,
    ) -> None:
        self.method, self.table, self.run = method, table, run
        # Analyses of previous runs that this one builds on, by the parameter that each stands for.
        self.earlier = dict(earlier or {})
        self.used: dict[str, UsedParameter] = {}
        self._declared = method.parameters
        self._given = dict(parameters)
        self._shared: dict[str, list[Uncertain]] = {}
        self._own: dict[str, list[Uncertain]] = {}
        for name, text in self._given.items():
            if name not in self._declared:
                raise InputError(f"{method.name} has no parameter '{name}'.", suggest(name, self._declared))
            if self._declared[name].kind != "text":
                self._declared[name].parse(text)
        self._signals, self.warnings = bind(method, table, columns)

    @property
    def is_log(self) -> bool:
        return self.table.time is not None

    @property
    def time(self) -> Floats:
        """Seconds since heating started."""
        if not len(self.table):
            raise MissingInput("There is no log of readings.", "Give a file.")
        time = self.table.require_time()
        return time - self.number("start") if "start" in self._declared and self.given("start") else time

    def has_signal(self, name: str) -> bool:
        return name in self._signals

    def signal(self, name: str) -> Column:
        if name not in self._signals:
            raise MissingInput(f"There is no column '{name}'.", "Give a file that has one, or name it with --column.")
        self._note(self._signals[name].warnings)
        return self._signals[name]

    def signal_names(self) -> list[str]:
        """In the method's order."""
        return list(self._signals)

    def log(self, *names: str) -> tuple[Floats, ...]:
        """The time and these signals, without the rows in which any of them is empty."""
        columns = [self.signal(name).values for name in names]
        stacked = np.array([self.time, *columns])
        complete = np.isfinite(stacked).all(axis=0)
        if not complete.any():
            raise UnfitData(f"No row has a reading of {' and '.join(names)}.", "Check the sensors and the columns.")
        return tuple(stacked[:, complete])

    def take(self, rows: NDArray[np.intp]) -> "Inputs":
        """The same inputs for some of the rows."""
        part = copy.copy(self)
        part.table, part._own = self.table.take(rows), {}
        part._signals = {name: column.take(rows) for name, column in self._signals.items()}
        return part

    def rows(self) -> Iterator["Inputs"]:
        """Each row as a run of its own. A log, or values alone, make one run."""
        if self.is_log or not len(self.table):
            yield self
            return
        for index in range(len(self.table)):
            row = self.take(np.array([index]))
            row.run = row.label("run") or (self.run if len(self.table) == 1 else str(index + 1))
            yield row

    def label(self, name: str) -> str:
        """The last row's cell in a column such as `run` or `sample`, as text."""
        if not (column := self.table.find(name)) or not len(column.values):
            return ""
        if column.text is not None:
            return one_line(column.text[-1])
        return f"{column.values[-1]:.15g}" if np.isfinite(column.values[-1]) else ""

    def given(self, name: str) -> bool:
        """Whether the parameter has a value other than its default."""
        return name in self._given or name in self.table.parameters or self.parameter_column(name) is not None

    def has(self, name: str) -> bool:
        return self.given(name) or self._declared[name].default is not None

    def number(self, name: str) -> float:
        return self.measured(name)[0].value

    def numbers(self, name: str) -> Floats:
        return np.array([each.value for each in self.measured(name)])

    def uncertain(self, name: str) -> Uncertain:
        """The same uncertain number each time, so that whatever shares it stays correlated."""
        return self.uncertains(name)[0]

    def uncertains(self, name: str) -> list[Uncertain]:
        store = self._own if name not in self._given and self.parameter_column(name) else self._shared
        if name not in store:
            source = name.replace("_", " ")
            store[name] = [uncertain(each.value, self._u(name, each), source) for each in self.measured(name)]
        return store[name]

    def text(self, name: str) -> str:
        return self.label(name) if name not in self._given and self.parameter_column(name) else self._written(name)

    def material(self) -> materials.Material | None:
        if not self.given("material"):
            return None
        material = materials.find(self.text("material"))
        if sentence := materials.taken_as(self.text("material")):
            self._note([sentence])
        return material

    def measured(self, name: str) -> tuple[Measured, ...]:
        """As stated: `u` is None where no ± was given."""
        parameter, column = self._declared[name], self.parameter_column(name)
        if column is None:
            return parameter.parse(self._written(name))
        if name not in self._given:
            return (self._from_column(parameter, column),)
        values = parameter.parse(self._written(name))
        if not np.allclose(column.values[np.isfinite(column.values)], values[0].value):
            self._note([f"{name}={self._given[name]} was used in place of the column '{column.name}'."])
        return values

    def parameter_column(self, name: str) -> Column | None:
        """The column that supplies a parameter row by row, in the parameter's unit."""
        parameter, column = self._declared[name], self.table.find(name)
        if column is None or parameter.kind == "list":
            return None
        if parameter.kind == "text":
            return column if self.label(name) else None
        if column.problem is None and not np.isfinite(column.values).any() and not any(column.text or ()):
            return None
        return in_unit(column, parameter.unit)

    def _from_column(self, parameter: Parameter, column: Column) -> Measured:
        filled = np.isfinite(column.values)
        value = float(np.median(column.values[filled]))
        parameter.check(value)
        self._note(column.warnings)
        if np.ptp(np.percentile(column.values[filled], [5, 95])) > 0.05 * abs(value):
            self._note([f"The column '{column.name}' varies, and its median was used: {value:g} {parameter.unit}."])
        self.used[parameter.name] = UsedParameter(parameter.name, "from its column")
        stated = np.empty(0) if column.u is None else column.u[filled & np.isfinite(column.u)]
        return Measured(value, float(np.median(stated)) if len(stated) else None)

    def _written(self, name: str) -> str:
        parameter = self._declared[name]
        text = self._given.get(name, self.table.parameters.get(name, parameter.default))
        if text is None:
            unit = f" (in {parameter.unit})" if parameter.unit else ""
            raise MissingInput(f"'{name}' is not known: {parameter.help}.", f"Give it with --set {name}=VALUE{unit}.")
        self.used[name] = UsedParameter(name, text, default=not self.given(name))
        return text

    def _u(self, name: str, measured: Measured) -> float:
        if measured.u is not None:
            return measured.u
        parameter, used = self._declared[name], self.used[name]
        if (assumed := parameter.u + parameter.relative_u * abs(measured.value)) and "assumed" not in used.text:
            text = f"{used.text} (± {f'{assumed:.2g} {parameter.unit}'.strip()} assumed)"
            self.used[name] = UsedParameter(name, text, used.default)
        return assumed

    def _note(self, warnings: Sequence[str]) -> None:
        self.warnings.extend(warning for warning in warnings if warning not in self.warnings)
