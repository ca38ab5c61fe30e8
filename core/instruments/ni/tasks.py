"""Setting up nidaqmx's tasks. Importing this module imports nidaqmx."""

import warnings
from typing import Any

import nidaqmx
import nidaqmx.system
from nidaqmx import constants, errors
from nidaqmx.stream_readers import AnalogMultiChannelReader

from core.instruments.ni.settings import Input, Settings
from core.rigs.definition import Channel

_BUFFER_SECONDS = 60
_TERMINALS = {"rse": "RSE", "nrse": "NRSE", "differential": "DIFF"}
_WIRES = {2: "TWO_WIRE", 3: "THREE_WIRE", 4: "FOUR_WIRE"}
# The span that a temperature input is set up for, where its channel gives no `low` and `high`.
_COLDEST, _HOTTEST = -50.0, 350.0

# nidaqmx asks for these to go to standard error, which would be across the console's screen.
warnings.filterwarnings("ignore", category=errors.DaqWarning)
warnings.filterwarnings("ignore", category=errors.DaqResourceWarning)


def device_names() -> list[str]:
    return [name for name in nidaqmx.system.System.local().devices.device_names if name]


def new_task() -> Any:
    return nidaqmx.Task()


def add_input(task: Any, settings: Settings, channel: Channel, options: Input) -> None:
    name = f"{settings.device}/{channel.source}"
    span = {
        "min_val": _COLDEST if channel.low is None else channel.low,
        "max_val": _HOTTEST if channel.high is None else channel.high,
    }
    if options.input == "thermocouple":
        is_fixed = options.cold_junction is not None
        task.ai_channels.add_ai_thrmcpl_chan(
            name,
            **span,
            thermocouple_type=constants.ThermocoupleType[options.letter],
            cjc_source=constants.CJCSource["CONSTANT_USER_VALUE" if is_fixed else "BUILT_IN"],
            cjc_val=float(options.cold_junction or 0.0),
        )
    elif options.input == "rtd":
        task.ai_channels.add_ai_rtd_chan(
            name,
            **span,
            rtd_type=constants.RTDType.PT_3851,  # IEC 60751, which is not the package's default
            resistance_config=constants.ResistanceConfiguration[_WIRES[options.wires]],
            current_excit_source=constants.ExcitationSource.INTERNAL,
            current_excit_val=options.current,
            r_0=options.r0,
        )
    else:
        volts = options.range or settings.range
        terminal = constants.TerminalConfiguration[_TERMINALS[options.terminal or settings.terminal]]
        task.ai_channels.add_ai_voltage_chan(name, terminal_config=terminal, min_val=-volts, max_val=volts)


def sample_continuously(task: Any, rate: float) -> tuple[Any, float]:
    """The task's reader, and the rate that the device can really keep."""
    buffer = max(2, round(_BUFFER_SECONDS * rate))
    task.timing.cfg_samp_clk_timing(rate, sample_mode=constants.AcquisitionType.CONTINUOUS, samps_per_chan=buffer)
    reader = AnalogMultiChannelReader(task.in_stream)
    reader.verify_array_shape = False  # a call to the driver on every read, for a shape that never changes
    return reader, float(task.timing.samp_clk_rate)


def is_analogue(address: str) -> bool:
    return address.lower().startswith("ao")


def add_output(task: Any, settings: Settings, address: str) -> None:
    if is_analogue(address):
        task.ao_channels.add_ao_voltage_chan(f"{settings.device}/{address}", min_val=0.0, max_val=settings.output_range)
    else:
        task.do_channels.add_do_chan(f"{settings.device}/{address}")


def set_output(task: Any, address: str, level: float) -> None:
    task.write(float(level) if is_analogue(address) else bool(level), timeout=1.0)


def lacks_driver(error: Exception) -> bool:
    """These are not DaqErrors."""
    return isinstance(
        error, errors.DaqNotFoundError | errors.DaqNotSupportedError | errors.DaqFunctionNotSupportedError
    )
