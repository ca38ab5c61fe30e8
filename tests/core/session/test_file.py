"""The session file: what is stored comes back, and what is wrong is said and left alone."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from core.errors import InputError
from core.session import events as ev
from core.session.overview import Overview
from core.session.reader import Session
from core.session.store import About
from core.session.writer import Writer, append_events, create_session

RIG = b'title = "Two"\n[instruments.x]\ndriver = "serial"\n' + b"".join(
    b'[[channels]]\nname = "%s"\ninstrument = "x"\n' % name for name in (b"a", b"b")
)
PATH = Path("s.heatlab")


def store(raw):
    create_session(PATH, About("x", 0.0, "0", "Two"), {"rig": RIG})
    times = np.arange(1.0, len(raw) + 1)
    with closing(Writer(PATH, durable=False)) as writer:
        writer.append(np.column_stack([times, raw]), Overview(2).add(times, raw), [])
        writer.make_single_file()


def execute(sql):
    with closing(sqlite3.connect(PATH)) as database, database:
        database.execute(sql)


def test_readings_come_back_exactly_from_any_window():
    raw = np.random.default_rng(1).normal(25, 1, (5000, 2))
    store(raw)
    table = Session(PATH).table(1500, 2600)
    assert (table.time[0], table.time[-1]) == (1500, 2600)
    assert (table.columns[1].values == raw[1499:2600, 1]).all()


@pytest.mark.parametrize(("start", "end"), [(0, 200_000), (100_000, 200_000), (190_000, 200_000), (199_000, 200_000)])
def test_a_spike_shows_at_every_zoom_in_few_rows(start, end):
    raw = np.full((200_000, 2), 20.0)
    raw[199_100, 0], raw[-1, 1] = 90.0, -5.0
    store(raw)
    envelope = Session(PATH).envelope(start, end)
    assert (envelope.high[:, 0].max(), envelope.low[:, 1].min()) == (90, -5)
    assert 256 <= len(envelope.times) <= 4200
    assert envelope.times[0] <= max(start, 1)
    assert np.diff(envelope.times).max() <= (end - start) / 250


def test_an_existing_file_is_never_overwritten():
    PATH.write_text("mine")
    with pytest.raises(InputError, match="never overwritten"):
        store(np.ones((1, 2)))
    assert PATH.read_text() == "mine"


def flip_a_reading():
    content = PATH.read_bytes()
    PATH.write_bytes(content.replace(np.float64(21.5).tobytes(), np.float64(31.5).tobytes(), 1))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda: execute("PRAGMA user_version = 2"), "newer heatlab"),
        (lambda: PATH.write_bytes(PATH.read_bytes()[:9000]), "damaged"),
        (lambda: PATH.write_bytes(b"time,t1\n" * 500), "not a heatlab session"),
        (lambda: PATH.write_bytes(b""), "not a heatlab session"),
        (lambda: execute("INSERT INTO events (json) VALUES ('{')"), "damaged"),
        (lambda: execute("CREATE TRIGGER t AFTER INSERT ON events BEGIN DELETE FROM readings; END"), "damaged"),
        (flip_a_reading, "checksum"),
    ],
)
def test_a_spoilt_file_gets_a_message_and_is_left_untouched(spoil, words):
    store(np.full((12, 2), 21.5))
    spoil()
    before = PATH.read_bytes()
    with pytest.raises(InputError, match=words):
        Session(PATH).table()
    assert PATH.read_bytes() == before
    assert list(Path().glob("s.*")) == [PATH]


def test_users_text_stays_text_in_sql():
    store(np.ones((1, 2)))
    append_events(PATH, [ev.Note(1.0, "'); DROP TABLE readings; --")])
    assert Session(PATH).ledger.last(ev.Note).text == "'); DROP TABLE readings; --"
    assert Session(PATH).samples == 1


def test_a_calibrations_uncertainty_reaches_the_methods():
    rig = RIG.replace(b'instrument = "x"\n', b'instrument = "x"\ncalibration = { offset = 0.5, u = 0.04 }\n')
    create_session(PATH, About("x", 0.0, "0", "Two"), {"rig": rig})
    with closing(Writer(PATH)) as writer:
        writer.append(np.array([[1.0, 20.0, 30.0]]), [], [])
    table = Session(PATH).table()
    assert (table.columns[0].values, table.parameters["sensor_u"]) == (approx([20.5]), "0.04")
