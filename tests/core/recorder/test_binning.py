import numpy as np
from pytest import approx

from core.recorder.sources.binning import Bins
from core.recorder.trace import Trace
from core.rigs.loading import load_rig

RIG = load_rig("cutbar-usb6001").rig


def binned(times, volts, until):
    bins = Bins(RIG, 0.0)
    bins.add(np.array(times), np.repeat(np.array(volts)[:, None], 8, axis=1))
    row_times, raw = bins.take(until, 1.0)
    return row_times, raw[:, 0]


def test_a_row_is_the_mean_of_its_interval_and_an_empty_one_is_not_filled_in():
    times, volts = binned([0.2, 0.4, 3.5, 4.1], [1.38, 1.40, 1.42, 1.44], until=4.5)
    assert (times, volts) == (approx([0.3, 3.5]), approx([1.39, 1.42]))


def test_an_instrument_that_keeps_the_interval_itself_loses_no_line():
    times, _ = binned([0.99, 2.01, 2.99, 4.0], [1.4] * 4, until=9)
    assert times == approx([0.99, 2.01, 2.99, 4.0])


def test_a_sensor_that_opens_within_an_interval_does_not_pass_for_a_temperature():
    assert binned(np.arange(10) / 10, [1.38] * 9 + [5.0], until=2)[1] == approx([5.0])


def test_a_trace_keeps_its_size_and_its_shape():
    trace = Trace(1)
    for start in range(0, 100_000, 500):
        times = np.arange(start, start + 500.0)
        trace.add(times, 3 * times[:, None])
    assert 500 <= len(trace.times) <= 1024
    assert trace.values[:, 0] == approx(3 * trace.times)
