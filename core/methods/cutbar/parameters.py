"""The parameters of both methods. Their defaults describe the published rig."""

import math

from core.methods.frame.spec import START, Parameter

_ROOT_3 = math.sqrt(3)

SHARED = (
    Parameter(
        "positions",
        "m",
        "each sensor's distance from the joint, negative in the sample",
        "-100 -70 -40 -10 10 40 70 100 mm",
        low=-2,
        high=2,
        kind="list",
    ),
    Parameter("position_u", "m", "standard uncertainty of each position", "0.5 mm", low=0, high=0.02),
    Parameter("sensor_u", "K", "standard uncertainty of each sensor, after zeroing", "0.15 K", low=0, high=10),
    Parameter("diameter", "m", "diameter of the bars", "30 mm", low=1e-3, high=0.5, u=0.5e-3 / _ROOT_3),
    Parameter("ambient", "°C", "temperature of the room", "25±2", low=-50, high=100, u=1.0),
    Parameter("heat_transfer", "W/(m² K)", "heat transfer coefficient of the sides", "15±4", 0, 200, relative_u=4 / 15),
    Parameter("sample_length", "m", "from the joint to the heated end", "170±5 mm", 0.01, 3, relative_u=0.03),
    Parameter("holder", "W/K", "conductance from the heated end to the room", "0.03±0.01", 0, 5, relative_u=1 / 3),
    # The supply's displays are good to 0.5 % and two digits.
    Parameter("voltage", "V", "across the heater", low=0, high=400, u=0.2 / _ROOT_3, relative_u=0.005 / _ROOT_3),
    Parameter("current", "A", "through the heater", low=0, high=50, u=0.02 / _ROOT_3, relative_u=0.005 / _ROOT_3),
    Parameter("thermostat", "°C", "the thermostat's setting, for the record and for advice", low=-50, high=150),
    Parameter("slope_sample", "K/m", "the sample's slope, in place of readings", low=-1e5, high=1e5),
    Parameter("scatter_sample", "", "R, the mean squared residual about that slope in K²", low=0, high=1e4),
    Parameter("good_enough", "", "a forecast within this of the settled result ends the wait", "2 %", 1e-3, 0.5),
    START,
)
OF_THE_REFERENCE = (
    Parameter("reference", "W/(m K)", "conductivity of the reference bar", "201", low=0.01, high=3000, relative_u=0.01),
    Parameter("slope_reference", "K/m", "the reference's slope, in place of readings", low=-1e5, high=1e5),
    Parameter("scatter_reference", "", "R, the mean squared residual about that slope in K²", low=0, high=1e4),
)
