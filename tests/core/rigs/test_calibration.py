import math

import numpy as np
import pytest

from core.errors import InputError, UnfitData
from core.rigs.calibration import Point, chosen_channels, fit_calibration, measured_point
from core.rigs.definition import Calibration
from core.rigs.loading import parse_rig
from core.rigs.survey import traces
from core.rigs.writing import store_calibrations, with_calibrations
from tests.support.wiring import small_rig

RIG = small_rig({"driver": "serial"}, ["1"])
TIMES = np.arange(40) / 4
NEW = Calibration(-0.25, 1.002, 0.03, "2026-03-01", 'ice, and Žofie\'s "good" one \\')
FILE = """\
title = "Bench"  # in room 12
[instruments.box]
driver = "serial"

[[channels]]
name = "a"  # the red wire
instrument = "box"

# The second one was replaced in May.
[[channels]]
name = "b"
instrument = "box"
calibration = { offset = 9 }  # by Eva

[[channels]]
name = "c"
instrument = "box"
[channels.sensor]  # amplified
type = "linear"
slope = 100

[[channels]]
name = "d"
instrument = "box"
[channels.calibration]
offset = 9  # old

# The end.
"""


def point(values, reference, u=0.02):
    return measured_point(traces(RIG, {"t1": (TIMES, np.zeros(40) + values)})[0], reference, u)


def fit(*points):
    return fit_calibration("t1", [Point(*each) for each in points], "2026-03-01", "")


def test_one_point_gives_an_offset_and_two_a_line():
    assert fit((0, 0.4, 0.02)) == Calibration(-0.4, 1.0, 0.02, "2026-03-01")
    line = fit((0, 0.4, 0.02), (100, 98.4, 0.1))
    assert (line.gain, line.offset, line.u) == pytest.approx((100 / 98, -40 / 98, 0.1), abs=1e-6)


def test_points_close_together_give_no_gain():
    close = fit((22, 22.3, 0.1), (23, 23.5, 0.1))
    assert (close.gain, close.offset) == (1.0, -0.4)


def test_a_bent_sensor_gets_a_larger_uncertainty():
    # Residuals of -0.2, 0.4 and -0.2 with one degree of freedom.
    assert fit((0, 0, 0.01), (50.6, 50, 0.01), (100, 100, 0.01)).u == pytest.approx(math.sqrt(0.24), abs=0.01)


def test_the_uncertainty_covers_the_error_that_remains():
    random, hits = np.random.default_rng(0), 0
    for _ in range(200):
        taken = point(20.7 + random.normal(0, 0.3, 40), 20 + random.normal(0, 0.05), 0.05)
        calibration = fit_calibration("t1", [taken], "", "")
        hits += abs(20.7 + calibration.offset - 20) < 1.96 * calibration.u
    assert 184 <= hits <= 199


def test_a_reading_that_never_flickers_carries_its_step():
    assert point(21.562, 21.5, u=0).u == pytest.approx(0.0625 / math.sqrt(12))


@pytest.mark.parametrize(("values", "message"), [(20 + TIMES / 10, "moved by"), (60, "far from"), (np.nan, "too few")])
def test_a_bad_point_is_refused(values, message):
    with pytest.raises(UnfitData, match=message):
        point(values, 20)


@pytest.mark.parametrize("second", [20.0, 21.0])
def test_a_sensor_that_did_not_follow_is_refused(second):
    with pytest.raises(UnfitData, match="while the reference changed by 10"):
        fit((20, 20, 0.1), (30, second, 0.1))


def test_a_cold_junction_stays_out_of_the_bath():
    couple = {"sensor": {"type": "thermocouple", "letter": "K", "cold_junction": "t1"}}
    rig = small_rig({"driver": "serial"}, ["1", couple, {"unit": "V"}])
    assert [each.name for each in chosen_channels(rig, [])] == ["t2"]
    for names, message in [(["t1", "t2"], "by itself"), (["t2", "t3"], "different units"), (["T2"], "mean 't2'")]:
        with pytest.raises(InputError, match=message):
            chosen_channels(rig, names)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_comments_stay_where_they_were(ending):
    changed = with_calibrations(FILE.replace("\n", ending), dict.fromkeys("abcd", NEW))
    assert [channel.calibration for channel in parse_rig(changed, "rig.toml").channels] == [NEW] * 4
    assert changed.count("\n") == changed.count(ending)
    assert all(line.partition("#")[2] in changed for line in FILE.splitlines())
    assert f"{ending}{ending}# The second one was replaced in May.{ending}[[channels]]" in changed


def test_channels_written_as_a_list():
    text = (
        'title = "B"\nchannels = [\n  { name = "a", instrument = "box" },  # red\n]\ninstruments.box.driver = "serial"'
    )
    changed = with_calibrations(text, {"a": NEW})
    assert parse_rig(changed, "rig.toml").channels[0].calibration == NEW
    assert "# red" in changed


def test_a_channel_that_has_gone_leaves_the_file_alone(tmp_path):
    (path := tmp_path / "rig.toml").write_text(FILE)
    with pytest.raises(InputError, match="no longer has the channel 'z'"):
        store_calibrations(path, {"a": NEW, "z": NEW})
    assert path.read_text() == FILE
