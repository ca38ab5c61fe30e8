import numpy as np
import pytest
from scipy import constants, integrate, optimize

from core.errors import InputError, UnfitData
from core.methods.analysis import analyze
from core.table import Column, Table
from tests.support.responses import slip_outcomes, warns

PRINTED = {"room": 24, "surroundings": 27.8}


@pytest.fixture(scope="module")
def concrete(published):
    return np.genfromtxt(published / "emissivity-concrete.csv", delimiter=",", names=True)


def table(contact, radiant, time=None):
    columns = Column("contact", np.array(contact, dtype=float)), Column("radiant", np.array(radiant, dtype=float))
    return Table(columns, None if time is None else np.array(time, dtype=float))


def logged(rows):
    return table(rows["contact"], rows["radiant"], rows["time"])


def emissivity(analysis, evaluation="model"):
    return analysis.find(evaluation, "emissivity").estimate


def grey(contact, value, surroundings):
    return (value * (contact + 273.15) ** 4 + (1 - value) * (surroundings + 273.15) ** 4) ** 0.25 - 273.15


def test_the_rule_selects_15_rows_of_the_concrete(concrete):
    analysis = analyze("emissivity", logged(concrete), PRINTED)
    textbook = emissivity(analysis, "textbook")
    assert (round(textbook.value, 4), round(textbook.u, 4)) == (0.8009, 0.0028)
    assert len(analysis.listings[1].rows) == 15


def test_the_printed_value_is_that_of_the_first_11_rows(concrete):
    analysis = analyze("emissivity", logged(concrete).between(None, 600), {**PRINTED, "band": "8 14 um"})
    textbook = emissivity(analysis, "textbook")
    assert textbook.value == pytest.approx(0.804, abs=0.0006)
    assert textbook.u == pytest.approx(0.003, abs=0.0006)
    assert emissivity(analysis, "band").value == pytest.approx(0.809, abs=0.0006)


def test_each_row_gives_its_printed_emissivity(concrete):
    for row in concrete[:-1]:
        values = {"contact": row["contact"], "radiant": row["radiant"], "room": 10, "margin": 0, "surroundings": 27.8}
        textbook = emissivity(analyze("emissivity", None, values), "textbook")
        assert textbook.value == pytest.approx(row["printed_emissivity"], abs=2e-5)


def test_the_handbook_does_not_agree_with_the_concrete(concrete):
    analysis = analyze("emissivity", logged(concrete), {**PRINTED, "material": "concrete"})
    (result,) = analysis.main_results()
    assert (result.evaluation, result.handbook.agrees, result.doubt) == ("model", False, "")
    assert result.estimate.low < 0.8009 < result.estimate.high
    assert any("0.88 to 0.93, does not agree" in each for each in analysis.explanations)


def test_the_surroundings_are_read_where_the_thermometers_meet(concrete):
    analysis = analyze("emissivity", logged(concrete), {"room": 24})
    assert round(emissivity(analysis, "textbook").value, 4) == 0.8009


def test_before_they_meet_the_textbook_says_that_it_took_the_room(concrete):
    analysis = analyze("emissivity", logged(concrete).between(None, 840), {"room": 24})
    assert warns(analysis, "have not met")


def test_a_table_needs_no_time(concrete):
    analysis = analyze("emissivity", table(concrete["contact"], concrete["radiant"]), PRINTED)
    assert round(emissivity(analysis, "textbook").value, 4) == 0.8009
    assert len(analysis.main_results()) == 1


@pytest.mark.parametrize("value", [0.1, 0.5, 0.95])
def test_the_model_needs_no_meeting_and_finds_the_surroundings(value):
    contact = np.linspace(75, 50, 11)
    analysis = analyze("emissivity", table(contact, grey(contact, value, 26)))
    assert emissivity(analysis).value == pytest.approx(value, abs=1e-6)
    assert warns(analysis, "No textbook value")
    if value < 0.9:
        assert analysis.find("model", "surroundings").estimate.value == pytest.approx(26, abs=1e-3)


def test_over_a_band_the_model_follows_plancks_law():
    def seen(celsius):
        c2 = constants.h * constants.c / constants.k * 1e6
        return integrate.quad(lambda um: um**-5 / np.expm1(c2 / (um * (celsius + 273.15))), 3, 5, epsabs=0)[0]

    contact = np.linspace(75, 45, 6)
    levels = [0.6 * seen(each) + 0.4 * seen(24) for each in contact]
    radiant = [optimize.brentq(lambda t, level=level: seen(t) / level - 1, 0, 100) for level in levels]
    analysis = analyze("emissivity", table(contact, radiant), {"band": "3 5 um"})
    assert emissivity(analysis).value == pytest.approx(0.6, abs=1e-5)


def test_an_offset_moves_the_textbook_value_far_more_than_the_models():
    contact = np.linspace(75, 45, 12)
    analysis = analyze("emissivity", table(contact, grey(contact, 0.8, 25) + 1), {"room": 24, "surroundings": 25})
    assert emissivity(analysis, "textbook").value > 0.825
    assert emissivity(analysis).value == pytest.approx(0.8, abs=0.008)
    assert analysis.explanations


def test_a_known_lag_of_the_probe_is_taken_out():
    time = np.arange(0, 900, 60.0)
    surface, probe = (24 + 50 * np.exp(-(time - lag) / 900) for lag in (0, 20))
    readings = table(probe, grey(surface, 0.8, 24), time)
    assert emissivity(analyze("emissivity", readings)).value < 0.785
    assert emissivity(analyze("emissivity", readings, {"lag": 20})).value == pytest.approx(0.8, abs=0.002)


def test_readings_typed_seconds_apart_make_pairs():
    time = np.sort(np.append(np.arange(0, 900, 60.0), np.arange(8, 840, 60.0)))
    surface, first = 24 + 50 * np.exp(-time / 900), time % 60 == 0
    readings = table(np.where(first, surface, np.nan), np.where(first, np.nan, grey(surface, 0.8, 25)), time)
    assert emissivity(analyze("emissivity", readings)).value == pytest.approx(0.8, abs=0.001)


def test_rows_from_the_heating_are_left_out(concrete):
    time = np.append([-300, -200], concrete["time"])
    readings = table(np.append([50, 65], concrete["contact"]), np.append([50, 63], concrete["radiant"]), time)
    analysis = analyze("emissivity", readings, PRINTED)
    assert round(emissivity(analysis, "textbook").value, 4) == 0.8009
    assert warns(analysis, "before the peak")


def test_the_model_leaves_out_a_mistyped_reading_and_names_it(concrete):
    rows = concrete.copy()
    rows["radiant"][10] = 74.2
    analysis, clean = (analyze("emissivity", logged(each), PRINTED) for each in (rows, concrete))
    assert warns(analysis, "600 s")
    assert emissivity(analysis).value == pytest.approx(emissivity(clean).value, abs=0.002)


def test_kelvin_taken_for_celsius_is_doubted(concrete):
    analysis = analyze("emissivity", table(concrete["contact"] + 273.15, concrete["radiant"] + 273.15), {"room": 24})
    assert analysis.main_results()[0].doubt == "surroundings implausible"


@pytest.mark.parametrize(
    ("contact", "radiant", "cause"),
    [
        ([62.1, 55.7, 50.1, 43.4, 36.0], [69.4, 61.4, 55.3, 47.0, 38.0], "swapped"),
        ([24.3, 24.2, 24.2, 24.1], [24.1, 24.3, 24.0, 24.2], "hardly warmer than the room"),
        ([70, 60, 50, 40], [45, 45, 45, 45], "radiant reading stays at 45"),
        ([70, 60, 50, 40], [24.1, 24.3, 24.0, 24.2], "does not follow"),
        ([70, 60, np.nan], [np.nan, np.nan, 45], "No row has both"),
        ([70, 60, 50], [62, -999, 46], "row 2 is not a temperature"),
    ],
)
def test_unfit_readings_get_the_cause(contact, radiant, cause):
    with pytest.raises(UnfitData, match=cause):
        analyze("emissivity", table(contact, radiant), {"room": 24})


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"contact": "70 60", "radiant": "62"}, "2 contact readings"), ({"band": "14 8 um"}, "shorter first")],
)
def test_bad_values_are_named(values, cause):
    with pytest.raises(InputError, match=cause):
        analyze("emissivity", None, values)


def test_the_slips_give_what_a_student_would_get():
    outcomes = slip_outcomes("emissivity", 0.85, contact=73.9, radiant=68.1, **PRINTED)
    expected = [(68.1**4 - 27.8**4) / (73.9**4 - 27.8**4), 1 / 0.85, (341.25 / 347.05) ** 4, 40.3 / 46.1]
    assert list(outcomes.values()) == pytest.approx(expected)


def test_a_mean_of_one_row_with_no_model_beside_it_is_doubted():
    readings = {"contact": "248 24.8", "radiant": "26 24.8", "room": 24}
    (result,) = analyze("emissivity", None, readings).main_results()
    assert result.doubt


def test_a_mistyped_reading_does_not_pass_for_the_peak():
    time = 60.0 * np.arange(15)
    contact = 25 + 50 * np.exp(-time / 900)
    radiant = (0.8 * (contact + 273.15) ** 4 + 0.2 * 298.15**4) ** 0.25 - 273.15
    contact[12] = 94.7
    analysis = analyze(
        "emissivity", Table((Column("contact", contact), Column("radiant", radiant)), time), {"room": 24}
    )
    assert analysis.find("model", "emissivity").estimate.value == pytest.approx(0.8, abs=0.002)
    assert any("720 s" in each for each in analysis.warnings)
