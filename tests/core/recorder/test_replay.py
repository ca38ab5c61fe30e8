import math
from pathlib import Path

import numpy as np

from core.session.reader import Session
from tests.support.logger_files import log
from tests.support.replaying import replay


def test_a_log_is_played_in_celsius_with_its_gap_without_its_dead_sensor_and_stops_at_its_last_reading():
    seconds = [100 + 5 * row + 300 * (row >= 200) for row in range(600)]
    celsius = [round(60 - 40 * math.exp((100 - time) / 200), 2) for time in seconds]
    Path("log.csv").write_text(log("time,T (K),dead", lambda i: f"{seconds[i]},{celsius[i] + 273.15:.2f},-50", 600))
    last = replay("log.csv")
    assert last.time == seconds[-1] - 100
    assert last.timer.done
    table = Session(Path("s.heatlab")).table()
    np.testing.assert_allclose(table.select("T").values, celsius)
    assert [each.name for each in table.columns] == ["T"]
    assert table.gaps == ((995, 1300),)
