"""The flags that say how a file is to be read, shared by every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from core.tables.options import ReadOptions

_PANEL = "Reading a file"


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=_PANEL, show_default=False)


Time = Annotated[str | None, _flag("--time", "COL", "The time column, by name or number, or 'none'.")]
Interval = Annotated[float | None, _flag("--interval", "SECONDS", "The time from row to row, in place of a column.")]
TimeUnit = Annotated[str | None, _flag("--time-unit", "UNIT", "The time column's unit: us, ms, s, min, h or d.")]
Unit = Annotated[
    list[str] | None, _flag("--unit", "[COL=]UNIT", "A column's unit, as in 3=mV; alone, that of sensors with none.")
]
DateOrder = Annotated[str | None, _flag("--date-order", "ORDER", "How dates are written: dmy, mdy or ymd.")]
Decimal = Annotated[str | None, _flag("--decimal", "SIGN", "The decimal sign: point or comma.")]
Separator = Annotated[
    str | None, _flag("--separator", "SIGN", "Between cells: comma, semicolon, tab, space or a sign.")
]
Encoding = Annotated[str | None, _flag("--encoding", "NAME", "The text's encoding, such as cp1250.")]
Header = Annotated[int | None, _flag("--header", "LINE", "The line that names the columns, or 0 for none.")]
Sheet = Annotated[str | None, _flag("--sheet", "NAME", "A workbook's sheet or a .tdms group, by name or number.")]

FLAGS: dict[str, Any] = {
    "time": Time,
    "interval": Interval,
    "time_unit": TimeUnit,
    "unit": Unit,
    "date_order": DateOrder,
    "decimal": Decimal,
    "separator": Separator,
    "encoding": Encoding,
    "header": Header,
    "sheet": Sheet,
}


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command all these flags in place of its parameter `reading`, which receives them as ReadOptions."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **named: Any) -> None:
        given = {name: named.pop(name, None) for name in FLAGS}
        given["unit"] = tuple(given["unit"] or ()) or None
        command(*arguments, reading=ReadOptions(**given), **named)

    signature = inspect.signature(command, eval_str=True)
    parameters = [each for each in signature.parameters.values() if each.name != "reading"] + [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
        for name, flag in FLAGS.items()
    ]
    gathered.__dict__["__signature__"] = signature.replace(parameters=parameters)
    gathered.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathered
