"""Against IEC 60751 and the ITS-90 thermocouple tables."""

import numpy as np
import pytest
from pytest import approx

from core.sensors import BetaThermistor, Platinum, SteinhartHart, Thermocouple

CELSIUS = np.array([-200.0, -100, 0, 20, 50, 100, 150, 400])


def test_platinum():
    ohms = np.array([18.52, 60.26, 100.00, 107.79, 119.40, 138.51, 157.33, 247.09])
    assert Platinum(100).signal(CELSIUS) == approx(ohms, abs=0.005)
    assert Platinum(100).value(ohms) == approx(CELSIUS, abs=0.015)


@pytest.mark.parametrize(
    ("letter", "millivolts"),
    [
        ("T", [-5.603, -3.379, 0, 0.790, 2.036, 4.279, 6.704, 20.872]),
        ("K", [-5.891, -3.554, 0, 0.798, 2.023, 4.096, 6.138, 16.397]),
    ],
)
def test_thermocouples(letter, millivolts):
    couple, volts = Thermocouple(letter, 0.0), np.array(millivolts) / 1000
    assert couple.signal(CELSIUS, 0.0) == approx(volts, abs=6e-7)
    assert couple.value(volts[:-1], 0.0) == approx(CELSIUS[:-1], abs=0.04)  # type T ends at 400 °C


def test_cold_junction():
    assert Thermocouple("K", 25.0).value(np.array([4.096e-3]), 25.0) == approx([124.31], abs=0.005)


def test_beta_thermistor_halves_where_its_law_says():
    kelvin = 1 / (1 / 291.15 - np.log(2) / 1500)
    assert BetaThermistor(1400, 1500, 18).value(np.array([1400.0, 700.0])) == approx([18, kelvin - 273.15])


def test_steinhart_hart_meets_the_table_of_a_common_10k_thermistor():
    thermistor, ohms = SteinhartHart(1.129241e-3, 2.341077e-4, 8.775468e-8), np.array([32650.0, 10000, 3603])
    assert thermistor.value(ohms) == approx([0, 25, 50], abs=0.02)
    assert thermistor.signal(np.array([0.0, 25, 50])) == approx(ohms, rel=1e-3)
