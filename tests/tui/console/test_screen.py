"""What the console shows, and what its keys do."""

import re

import pytest
from pytest import approx

from core.recorder.safety.heater import NO_ANSWER
from core.results import Analysis, Estimate, Listing, Result
from core.session import events as ev
from tests.support.console import Console, console
from tests.support.desk import desk, write
from tui.charset import set_ascii
from tui.layout.analysis import measured_lines
from tui.layout.lines import cells, plain
from tui.layout.names import told_apart
from tui.panes.so_far import result_so_far

AWKWARD = "[/] [bold]x $y Łódź 温度"
HAND_RIG = """title = "By eye"
[instruments.eye]
driver = "hand"
[heater]
limit = 90
[[channels]]
name = "block"
label = "Flow [mV] [/]"
instrument = "eye"
low = 0
high = 120
"""
READ_EACH_MINUTE = """title = "[/] Cooling"
[[steps]]
type = "wait"
title = "Read [/] it"
until = "time"
minimum = "10 min"
readings = [{ every = "60 s" }]
"""


@pytest.fixture
def heating():
    with console(rig="cutbar-sim") as shown:
        shown.wait(900)
        yield shown


@pytest.fixture
def by_hand():
    with console(write("cooling.toml", READ_EACH_MINUTE), write("eye.toml", HAND_RIG), session="eye.heatlab") as shown:
        yield shown


def row_of(name, text):
    return re.search(rf"^{name} .*", text, re.MULTILINE)[0]


def test_an_exercise_shows_every_pane_at_80x24():
    with console("cutbar", "cutbar-sim", brisk=True) as shown:
        shown.go_to("Wait for the steel")
        shown.rig_side.recorder.watched = True
        shown.wait(600)
        text = shown.wait(1)
        value, drift, offset = map(float, row_of("t1", text).split()[1:4])
        channel = shown.rig_side.snapshot.channels[0]
        assert (value, drift, offset) == approx((channel.value, 60 * channel.drift, channel.offset), abs=0.006)
        for sign in ("Timer 10:01 of 20:00", "K/min, limit", " left", "Conductivity so far", "Why:", "? Help"):
            assert sign in text
        assert re.search(r"steel -\d+\.\d K/m .* reference -\d+\.\d K/m", text)
        assert len(re.findall(r"[│┤].* t\d$", text, re.MULTILINE)) == 8, "each trace has a row for its name"
        assert "Budget of the conductivity" in shown.type("dd")
        assert "by position" in shown.type("dp")
        assert re.search(r"\d\.\d{5} +V +ok", row_of("t1", shown.type("v")))


@pytest.mark.parametrize("size", [(60, 18), (80, 24), (81, 25), (120, 40), (250, 70)])
@pytest.mark.parametrize("seven_bit", [False, True])
def test_every_view_fits_and_keeps_the_heaters_key(heating, size, seven_bit):
    set_ascii(seven_bit)
    try:
        heating = Console(heating.rig_side, size)
        for key in "pfpfvvzzacocuoo?\x1bq\x1bi\x1bh\x1b":
            text = heating.type(key)
            assert "Ctrl+O Heater off" in text and "HEATER ON" in text
            assert text.isascii() == seven_bit
    finally:
        set_ascii(False)


def highest_drawn(text):
    """The value at the highest row of the plot that has dots, from the axis's labels."""
    rows = [row for row in text.splitlines() if re.search("[│┤]", row[:8])]
    (first, top), *_, (last, bottom) = [(i, float(row.split("┤")[0])) for i, row in enumerate(rows) if "┤" in row]
    dotted = next(index for index, row in enumerate(rows) if re.search("[⠁-⣿]", row))
    return top + (dotted - first) * (bottom - top) / (last - first)


@pytest.mark.parametrize(("spike_at", "zooms"), [(99_990, 7), (20_001, 1)])
def test_a_spike_of_one_sample_shows_at_every_zoom_that_holds_it(spike_at, zooms):
    with desk(rig="cutbar-sim") as rig_side:
        source, live = rig_side.station.source, Console(rig_side)
        collect = source.collect

        def with_spike(until, interval):
            collected = collect(until, interval)
            # A Pt1000 at 150 °C is 1573.25 Ω, beneath 2870 Ω across 5 V.
            collected.raw[collected.times == spike_at, 5] = 5 * 1573.25 / (1573.25 + 2870)
            return collected

        source.collect = with_spike
        for _ in range(100):
            rig_side.wait(1000)
            live.follower.look()
        for shown in (live, Console(rig_side)):
            screens = [shown.type("f"), *(shown.type("z") for _ in range(zooms - 1))]
            assert len({re.search("Temperature.*", text)[0] for text in screens}) == zooms
            assert [highest_drawn(text) for text in screens] == approx([150] * zooms, abs=8)


def test_smoothing_and_clearing_change_only_the_view(heating):
    before, events = heating.type("f"), len(heating.rig_side.ledger.events)
    assert "smoothed" in heating.type("a")
    assert "since 15:00" in heating.type("c")
    assert heating.type("ca") == before
    assert len(heating.rig_side.ledger.events) == events


def test_traces_are_told_apart_by_ink_by_name_and_one_at_a_time(heating):
    heating.type("f")
    inks = {text.strip(): ink for row in heating.lines for text, ink in row if re.fullmatch(r" t\d", text)}
    assert list(inks) == [f"t{number}" for number in range(1, 9)], "in the order of the traces, from the hottest"
    assert len({ink.removeprefix("bright_") for ink in inks.values()}) == 8
    assert "t3, °C" in heating.type("ooo")
    assert highest_drawn(heating.text) == approx(heating.rig_side.snapshot.channels[2].value, abs=1)


def test_no_word_is_in_an_ink_that_is_pale_on_white(heating, by_hand):
    heating.desk.heater_off()
    by_hand.type("50\r?")
    runs = [run for shown in (heating, by_hand) for row in shown.lines for run in row]
    assert [text for text, ink in runs if re.search("yellow|cyan|green", ink) and re.search("[a-z]{2}", text)] == []


@pytest.mark.parametrize("width", [4, 8, 12])
@pytest.mark.parametrize(
    "names",
    [
        ["Temperature 1 (°C)", "Temperature 2 (°C)", "Temperature 12 (°C)"],
        ["Temperature at the hot end", "Temperature at the cold end", "Voltage"],
        ["温度温度温度温度1", "温度温度温度温度2"],
    ],
)
def test_long_names_stay_different(names, width):
    short = told_apart(names, width)
    assert len(set(short)) == len(names) and max(map(cells, short)) <= width


def test_a_refused_interval_comes_back_to_be_mended(heating):
    assert "is not possible" in heating.type("i9 h\r")
    heating.type("2 s\r")
    assert heating.rig_side.station.interval == 2


def test_users_text_stays_text(by_hand):
    for text in ("[/] Cooling", "Read [/] it", "Flow [mV] [/]"):
        assert text in by_hand.text
    by_hand.type("n")
    by_hand.desk.paste(f"{AWKWARD}\x1b[2J\x07")
    assert AWKWARD in by_hand.text and not re.search("[\x00-\x09\x0b-\x1f]", by_hand.text)
    by_hand.type("\r")
    assert by_hand.rig_side.ledger.last(ev.Note).text.startswith(AWKWARD)


def test_a_reading_by_hand_is_counted_down_and_keeps_the_time_of_its_first_key(by_hand):
    station = by_hand.rig_side.station

    def pass_to(moment):
        station.time = moment
        station.source.now = lambda: moment
        by_hand.rig_side.recorder.guide.tick()
        return by_hand.look()

    assert "READ NOW" in by_hand.text
    by_hand.type("50,5\r")
    rings = by_hand.desk.scene.now.rings
    assert "Next reading in 0:15" in pass_to(45)
    assert "READ NOW" in pass_to(62) and by_hand.desk.scene.now.rings == rings + 1
    by_hand.type("4")
    pass_to(70)
    assert "Is that right?" in by_hand.type("90\r")
    by_hand.type("n49\r")
    by_hand.type("e250.2\r")
    stored = sorted((moment, raw) for (moment, _), raw in station.ledger.hand_readings().items())
    assert stored == [(0, 50.2), (approx(62, abs=0.9), 49)]


def test_a_hand_switch_is_called_on_time():
    with console("angstrom", "angstrom-sim", brisk=True) as shown:
        shown.go_to("Six periods in copper")
        half_period, rings = shown.rig_side.station.heater.on_time, shown.desk.scene.now.rings
        assert "Switch OFF in 0:03" in shown.wait(half_period - 3)
        assert "Switch the heater OFF now" in shown.wait(3)
        assert shown.desk.scene.now.rings == rings + 1


@pytest.mark.parametrize("keys", ["", "?", "v", "f", "q", "nhalf a note"])
def test_the_heater_goes_off_from_any_view_until_it_is_reset(keys):
    with console(rig="pulse-power-sim") as shown:
        assert "HEATER ON" in shown.type(keys)
        shown.desk.heater_off()
        assert "heater locked off" in shown.look() and "ALARM" in shown.text
        assert "locked off" in shown.type("\x1bh\r")
        assert "HEATER ON" in shown.type("\x1bxh\r")


def test_an_alarm_that_asks_for_the_hand_is_first_and_whole(heating):
    for alarm in (NO_ANSWER, *(f"Sensor {number} is open. {'The heater is off. ' * 4}" for number in range(3))):
        heating.rig_side.station.alarm(alarm)
    shown = " ".join(heating.look().split())
    assert shown.partition("ALARM ")[2].startswith(NO_ANSWER) and "There is more" in shown
    assert "Sensor 0 is open" in heating.type("?")


def test_on_a_hand_set_rig_the_heaters_key_asks_for_the_hand(by_hand):
    by_hand.desk.heater_off()
    assert "Switch it OFF by hand" in by_hand.type("z\r")
    assert "by hand" not in by_hand.type("y")


def test_a_second_console_watches_until_it_takes_control(heating):
    heating.link.steering = False
    assert "Another console is steering" in heating.look() and "WATCHING" in heating.text
    assert "only watches" in heating.type("m")
    assert "WATCHING" not in heating.type("ty")
    watcher = Console(heating.rig_side, watch=True)
    assert "WATCHING" in watcher.type("ty")
    watcher.desk.heater_off()
    assert not heating.rig_side.station.heater.on


def test_quitting_asks_and_a_stray_enter_decides_nothing(heating):
    assert "Keep recording" in heating.type("q\r")
    heating.type("k")
    assert heating.left and not heating.rig_side.recorder.ending
    heating.type("qs")
    assert heating.rig_side.recorder.ending


def test_a_result_so_far_names_its_column_where_there_are_several():
    columns = ("Temperature at the heater", "Temperature at the cooler")
    results = tuple(Result(name, "model", "time_constant", "s", Estimate(600, 5), True) for name in columns)
    blocks = result_so_far(Analysis("settling", results), "", (), 30)
    titles = [plain(block[0]) for block in blocks if block]
    assert "heater" in titles[0] and "cooler" in titles[1] and all("Time constant" in each for each in titles)


def test_a_long_table_to_work_from_goes_on_beside_itself():
    rows = tuple((str(30 * index), f"{20 + index / 10:.3f}") for index in range(24))
    listing = Listing("Readings", ("time (s)", "temperature (°C)"), rows, measured=True)
    lines = measured_lines(Analysis("line-pulse", (), listings=(listing,)), 80, page=14)
    assert len(lines) == 14
    assert sorted(re.findall(r"(\d+) +(\d+\.\d+)", "\n".join(map(plain, lines)))) == sorted(rows)
