"""Tables written in random dialects come back as they were, and no bytes give anything but a table or a message."""

from datetime import datetime, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.tables.preview import preview
from core.tables.reading import ReadOptions, read_bytes
from core.tables.summary import summarise
from tests.support.logger_files import log, read, signals, times

START = datetime(2024, 1, 31, 23, 59, 30)
STAMPS = ["%H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M:%S"]
# No reading is zero or an error code, which would rightly be left out.
readings = st.integers(-9000, 99000).filter(lambda hundredths: hundredths not in (0, 8500)).map(lambda n: n / 100)


@st.composite
def written_tables(draw):
    """The file, its times, and its signals."""
    one_of = lambda *choices: draw(st.sampled_from(choices))  # noqa: E731
    separator, encoding = one_of(",", ";", "\t", " ", ", "), one_of("utf-8", "utf-8-sig", "utf-16", "cp1250", "cp1252")
    quoted = draw(st.booleans())
    decimal = one_of(".", ",") if quoted or "," not in separator else "."
    minus = one_of("-", "−") if encoding.startswith("utf") else "-"
    count, step = draw(st.integers(2, 14)), one_of(3, 15, 60)
    cells = readings if separator == " " else st.one_of(readings, readings, readings, st.none())
    rest = st.lists(cells, min_size=count - 1, max_size=count - 1)
    columns = {
        f"{one_of('t', 'T', 'Fühler_')}{number}": (one_of("°C", "K", "°F", "mV"), [draw(readings), *draw(rest)])
        for number in range(1, draw(st.integers(2, 5)))
    }
    form = one_of("{:.2f}", "{:.4f}", "{:.6e}")

    def spelt(value):
        return one_of("", "NaN") if value is None else form.format(value).replace(".", decimal).replace("-", minus)

    seconds = [step * row for row in range(count)]
    if stamp := one_of(None, None, None, *STAMPS):
        unit, moments = "", [(START + timedelta(seconds=each)).strftime(stamp) for each in seconds]
    else:
        unit, size = one_of(("s", 1), ("ms", 0.001), ("min", 60))
        moments = [spelt(each / size) for each in seconds]
    body = [[name, own, *map(spelt, values)] for name, (own, values) in columns.items()]
    body.insert(draw(st.integers(0, len(body))), [one_of("time", "Time", "ZEIT"), unit, *moments])
    names, units, *rows = zip(*body, strict=True)
    heading = one_of("{} ({})", "{} [{}]", "{}/{}", *([None] if separator != " " else []))
    head = (
        [[heading.format(*pair) if pair[1] else pair[0] for pair in zip(names, units, strict=True)]]
        if heading
        else [names, units]
    )
    ending = one_of("", separator.strip())
    lines = [separator.join(f'"{cell}"' if quoted else cell for cell in row) + ending for row in [*head, *rows]]
    lines.insert(draw(st.integers(len(head), len(lines))), one_of("", "# heater on, 20 V"))
    lines[:0] = one_of([], ["Rod test"], ["# by 2 students; room 12", ""], ["Date: 2024-01-31", "Rate: 2 Hz"])
    end = one_of("\n", "\r\n", "\r")
    return (end.join(lines) + end).encode(encoding), seconds, columns


@settings(max_examples=200)
@given(written_tables())
def test_a_table_in_any_dialect_is_read_back(written):
    content, seconds, columns = written
    table = read(content)
    assert signals(table) == columns
    assert times(table) == seconds
    assert not any(column.problem for column in table.columns)


PIECES = [
    *'10,,;\t \n\n"#:/.-=()²\x00\xa0',
    *("2.5", "nan", "inf", "1e308", "time", "run", "(s)", "°C", "12:30", "2024-01-01"),
    "LabVIEW Measurement\n",
    "X_Value\t",
    "# heatlab gap ",
]
SOUND = [
    log("time (s),a,b", lambda i: f"{i},{20 + i}.5,{i % 3}"),
    log("date;time;T", lambda i: f"03/04/24;23:59:{5 * i:02};{20 + i},5"),
    log("", lambda i: f"Time: {i} ms T1={20 + i}.5 C"),
    log("", lambda i: f"2024 3 4 10 0 {i} {20 + i}"),
]
pieces = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
spliced = st.builds(
    lambda text, at, gone, new: text[:at] + new[:8] + text[at + gone :],
    st.sampled_from(SOUND),
    st.integers(0, 120),
    st.sampled_from([0, 1, 5, 1000]),
    pieces,
)
options = st.sampled_from(
    [{}, {}, {}, {"time": "1"}, {"interval": 2.0}, {"header": 1}, {"header": 0}, {"decimal": ","}]
)


@settings(max_examples=400)
@given(st.one_of(st.binary(max_size=200), pieces.map(str.encode), spliced.map(str.encode)), options)
def test_any_bytes_give_a_sound_table_or_a_message(content, chosen):
    try:
        reading = read_bytes(content, "log", ReadOptions(**chosen))
    except InputError as error:
        assert error.cause and error.remedy
        return
    table = reading.table
    assert {len(column.values) for column in table.columns} == {summarise(reading).rows}
    assert table.time is None or (len(table.time) == len(table) and np.all(np.diff(table.time) >= 0))
    assert all(np.isfinite(series.y).all() for figure in [preview(table)] if figure for series in figure.series)
