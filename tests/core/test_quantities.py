import math

import pytest
from pytest import approx

from core.errors import InputError
from core.quantities import parse_list, parse_quantity
from core.rounding import plus_minus


@pytest.mark.parametrize(
    ("text", "unit", "value", "u"),
    [
        ("30 mm", "m", 0.03, None),
        ("0,03", "m", 0.03, None),
        ("30±0.3 mm", "m", 0.03, 3e-4),
        ("30+-0.3mm", "m", 0.03, 3e-4),
        ("3 cm +/- 0.3 mm", "m", 0.03, 3e-4),
        ("30 ± 0.5 mm limit", "m", 0.03, 5e-4 / math.sqrt(3)),
        ("201±5 limit", "W/(m K)", 201, 5 / math.sqrt(3)),
        ("30 mm ± 1 %", "m", 0.03, 3e-4),
        ("−5", "°C", -5, None),
        ("298.15±1 K", "°C", 25, 1),
        ("77±1.8 °F", "°C", 25, 1),
        ("0.15 °C", "K", 0.15, None),
        ("201 W/mK", "W/(m K)", 201, None),
        ("15±4 W/(m2 K)", "W/(m² K)", 15, 4),
        ("15 W m-2 K-1", "W/(m² K)", 15, None),
        ("1.8 g/cm3", "kg/m³", 1800, None),
        ("0.878 kJ/kgK", "J/(kg K)", 878, None),
        ("28.8 mm²/s", "m²/s", 28.8e-6, None),
        ("7.5 min", "s", 450, None),
        ("1.4 kOhm", "Ω", 1400, None),
        ("1e-4", "m² K/W", 1e-4, None),
        ("2 %", "", 0.02, None),
        ("0.05 K/min", "K/s", 0.05 / 60, None),
    ],
)
def test_a_typed_value(text, unit, value, u):
    measured = parse_quantity(text, unit)
    assert (measured.value, measured.u) == (approx(value), approx(u) if u else None)


def test_a_list_shares_its_last_unit():
    assert [each.value for each in parse_list("-35 70, 150; 310 mm", "m")] == approx([-0.035, 0.07, 0.15, 0.31])
    assert [each.u for each in parse_list("35±1 70 ± 2 mm", "m")] == approx([0.001, 0.002])


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1e999", "30 kg", "1 234", "1.2.3", "3±-1", "3±", "3 furlongs"]
)
def test_what_is_no_length_is_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text, "m")


@pytest.mark.parametrize(
    ("value", "u", "shown"),
    [
        (49.4512, 1.874, "49.5 ± 1.9"),
        (0.80091, 0.00283, "0.8009 ± 0.0028"),
        (1234.5, 137, "1230 ± 140"),
        (10.02, 0.0996, "10.02 ± 0.10"),
        (1.034e-4, 2.1e-5, "(1.03 ± 0.21)e-4"),
        (-0.001, 0.5, "0.00 ± 0.50"),
        (0.84912, None, "0.8491"),
    ],
)
def test_a_result_is_rounded_to_its_uncertainty(value, u, shown):
    assert plus_minus(value, u) == shown
