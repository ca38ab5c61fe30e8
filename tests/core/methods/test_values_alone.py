import numpy as np
import pytest

from core.methods.analysis import analyze

STEADY = {"power": 3, "hot": 44, "cold": 20}


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("point-source", {"distance": 0.0115, "ratio": 0.843}),
        ("point-source", {"distance": 0.0115, "peak_time": 1.2}),
        ("point-source", {"distance": 0.0115, "peak_time": 1.2, "duration": 0.5}),
        ("flash", {"thickness": 0.002, "half_time": 0.14, "duration": 0.03}),
        ("pulse-power", {"power": 3, "half_period": 200, "thermal_mass": 20, "swing": 11.7}),
        ("plate", STEADY | {"area": 0.02, "thickness": 0.02}),
        ("sphere", STEADY | {"inner_radius": 0.02, "outer_radius": 0.035}),
        ("two-rods", {"reference": 201, "distance": 0.109, "reference_distance": 0.15}),
    ],
)
def test_values_alone_are_plotted_on_the_curve_that_the_result_stands_for(method, values):
    (figure,) = analyze(method, None, values).figures
    read, model = figure.series
    assert (read.style, model.style) == ("points", "line")
    assert np.interp(read.x, model.x, model.y) == pytest.approx(read.y, rel=2e-3, abs=1e-9)
