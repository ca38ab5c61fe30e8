"""A pulse of heat from a wire on a sample's face, timed as it passes a sensor."""

from core.methods.frame.spec import DENSITY, HEAT_CAPACITY, START, Formula, Method, Parameter, Signal, Slip, Theory
from core.methods.frame.wording import DIFFUSIVITY, FROM_DIFFUSIVITY
from core.methods.line_pulse.evaluation import evaluate

_THEORY = Theory(
    definition=DIFFUSIVITY,
    principle="A straight wire on the sample is heated for the time Δt. At the distance r the temperature rises, peaks "
    "at the time t_m after switching on, and falls again. The larger the diffusivity, the sooner the peak. Neither the "
    "power nor the thermometer's scale enters.",
    formulas=(
        Formula(
            "Series",
            "k = r²/(4Δt) (x + x²/2 + 5x³/12), x = Δt/t_m",
            r"k = \frac{r^2}{4\Delta t}\left(x + \frac{x^2}{2} + \frac{5x^3}{12}\right),\quad x = \Delta t/t_m",
        ),
        Formula(
            "Exact",
            "k = r² Δt / (4 t_m (t_m − Δt) ln(t_m/(t_m − Δt)))",
            r"k = \frac{r^2\,\Delta t}{4\,t_m\,(t_m - \Delta t)\,\ln(t_m/(t_m - \Delta t))}",
        ),
        Formula(
            "Whole curve",
            "ΔT ∝ ∫ exp(−t₀/s) erf(b/4√(ks)) ds/s from t − Δt to t, t₀ = r²/4k",
            r"\Delta T \propto \int_{t - \Delta t}^{t} e^{-t_0/s}\,\mathrm{erf}\frac{b}{4\sqrt{ks}}\,\frac{ds}{s},"
            r"\quad t_0 = \frac{r^2}{4k}",
        ),
        FROM_DIFFUSIVITY,
    ),
    uncertainty_formulas=(
        Formula(
            "Series cut short",
            "δk = r²/(4Δt) · x⁴/(2(1 − x))",
            r"\delta k = \frac{r^2}{4\Delta t}\,\frac{x^4}{2(1 - x)}",
        ),
        Formula("Reading step", "δk/k = step/(2 t_m)", r"\frac{\delta k}{k} = \frac{\mathrm{step}}{2\,t_m}"),
    ),
    source="T. Ficker, L. Pazdera, Nestacionární měření tepelné vodivosti pevných látek, Pokroky matematiky, fyziky a "
    "astronomie 43 (1998), no. 4.",
)

METHOD = Method(
    name="line-pulse",
    title="Heat pulse from a wire",
    summary="Diffusivity of a brick from the time that a wire's pulse takes to peak at a sensor",
    quantities=("diffusivity", "conductivity"),
    own_parameters=(
        Parameter("distance", "m", "from the wire to the sensor", low=1e-4, high=0.5, u=1e-4, relative_u=0.01),
        Parameter("duration", "s", "how long the wire is heated", low=1e-3, high=1e5, relative_u=0.005),
        Parameter("peak_time", "s", "from switching on to the peak, in place of a log", low=1e-3, high=1e6),
        Parameter("reading_step", "s", "time between readings; a log shows its own", "60 s", 0, 1e5),
        Parameter("length", "m", "the wire's length; endless if left out", low=1e-3, high=10, u=1e-3),
        Parameter("thickness", "m", "the sample's thickness under the wire", low=1e-4, high=5),
        Parameter("sensor_lag", "s", "the sensor's time constant", "0 s", 0, 1e3, relative_u=0.3),
        Parameter("heat_transfer", "W/(m² K)", "loss from the face, for a log", low=0, high=100, relative_u=0.3),
        Parameter("beta", "K", "the thermistor's β, for a resistance column", "1500 K", 100, 2e4),
        Parameter("ambient", "°C", "the temperature at the first resistance reading", "18 °C", -100, 250),
        DENSITY,
        HEAT_CAPACITY,
        START,
    ),
    evaluate=evaluate,
    theory=_THEORY,
    example="heatlab analyze line-pulse --set distance=30mm --set duration=1min --set peak_time=7.5min "
    "--set material=brick",
    signals=(
        Signal("temperature", "°C", "the temperature at the distance"),
        Signal("resistance", "Ω", "or a thermistor's resistance there", alternative=True),
    ),
    slips=(
        Slip("r must be in metres, not millimetres.", lambda right, _: right * 1e6),
        Slip("r must be in metres, not centimetres.", lambda right, _: right * 1e4),
        Slip("Δt must be in seconds, not minutes.", lambda right, _: right * 60),
        Slip("r is squared.", lambda right, inputs: right / inputs.number("distance")),
    ),
)
