from io import BytesIO

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from core.errors import InputError
from tests.support.logger_files import read, signals, times

HEAD = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\nTime\t09:00:00\n***End_of_Header***\t\n"


def segment(rows, clock="10:00:00,5", start="0", steps="5,0E-1\t5,0E-1", names="near\tfar"):
    return (
        f"\t\nChannels\t2\t\t\nSamples\t2\t2\t\nDate\t2024/03/04\t2024/03/04\t\nTime\t{clock}\t{clock}\t\n"
        f"Y_Unit_Label\tDeg C\tVolts\t\nX_Dimension\tTime\tTime\t\nX0\t{start}\t{start}\t\nDelta_X\t{steps}\t\n"
        f"***End_of_Header***\t\t\t\nX_Value\t{names}\tComment\n{rows}"
    )


@pytest.mark.parametrize(
    "segments",
    [
        segment("\t20,125\t1\n\t21\t2\tnote\n") + segment("\t22\t3\n", start="10"),
        segment("\t20,125\t1\n\t21\t2\n") + segment("\t22\t3\n", clock="10:00:10,5"),
        segment("0\t20,125\t1\n0,5\t21\t2\n") + segment("0\t22\t3\n", clock="10:00:10,5"),
        segment("0\t20,125\t1\n0,5\t21\t2\n10\t22\t3\n"),
    ],
)
def test_segments_make_one_log(segments):
    table = read(HEAD + segments)
    assert signals(table) == {"near": ("°C", [20.125, 21, 22]), "far": ("V", [1, 2, 3])}
    assert (times(table), table.warnings) == ([0, 0.5, 10], ())


def test_segments_of_other_channels_are_not_joined():
    with pytest.raises(InputError, match="other channels"):
        read(HEAD + segment("\t1\t2\n") + segment("\t3\t4\n", names="far\tnear"))


def test_a_channel_at_another_rate_is_not_read_against_the_first():
    content = HEAD + segment("\t1\t2\n\t3\t4\n", steps="0,5\t2")
    assert "--interval 2" in str(read(content).select("far").problem)
    assert read(content, interval=2).select("far").problem is None


def tdms(*channels):
    file = BytesIO()
    with TdmsWriter(file) as writer:
        writer.write_segment(
            [ChannelObject(group, name, np.array(data), about) for group, name, data, about in channels]
        )
    return file.getvalue()


def test_a_waveform_has_its_step_and_unit():
    about = {"wf_increment": 0.5, "unit_string": "Deg C"}
    table = read(tdms(("rod", "near", [20.0, 21, 22], about), ("rod", "far", [5.0, 6], about)))
    assert signals(table) == {"near": ("°C", [20, 21, 22]), "far": ("°C", [5, 6, None])}
    assert times(table) == [0, 0.5, 1]


def test_a_group_is_chosen_as_a_sheet_is_and_may_have_a_channel_of_times():
    moments = np.datetime64("2024-03-04T10:00:00", "us") + np.arange(9) * 2_000_000
    content = tdms(("a", "T", np.arange(9.0), {}), ("b", "Time", moments, {}), ("b", "T", np.arange(9.0) + 30, {}))
    assert "--sheet" in read(content).warnings[0]
    assert times(read(content, sheet="b"))[:3] == [0, 2, 4]


def test_a_tdms_file_cut_short_keeps_its_readings_and_says_so(capfd):
    table = read(tdms(("rod", "T", np.arange(100.0) + 20, {"wf_increment": 1.0}))[:-80])
    assert (len(table), table.select("T").values[-1]) == (90, 109)
    assert "less data than expected" in table.warnings[0]
    assert capfd.readouterr().err == ""
