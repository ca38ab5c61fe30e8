"""A USB-6001 in place of NI's C library, beneath the real nidaqmx package. It relies on that package's private names.

    device = NiStandIn(clock, volts)       # volts(times, inputs) has a row for each time and a column for each input
    device.install(monkeypatch.setattr)

For other processes, give them `environment(folder, ...)`: the device is unplugged while `folder/unplugged` exists,
and every write to an output is a line of `folder/outputs`.
"""

import ctypes
import json
import os
import re
from ctypes import POINTER, c_char_p, c_double, c_int, c_uint, c_ulonglong, c_void_p
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace

import numpy as np

# From NIDAQmx.h.
RSE, DIFFERENTIAL, DEFAULT, CONTINUOUS = 10083, 10106, -1, 10123
ANALOGUE_IN, ANALOGUE_OUT, DIGITAL_OUT = 10100, 10102, 10153
UNPLUGGED, NO_DEVICE, NO_CHANNEL, BAD_SETTING, IN_USE, OVERRUN, TIMEOUT = (
    -88709, -200220, -200170, -200077, -50103, -200279, -200284,
)  # fmt: skip
TIMEBASE, SHARED_RATE = 80e6, 20_000

_TASK_AND_NAMES = (c_void_p, c_char_p, c_char_p)
_WRITE = (c_void_p, c_int, c_uint, c_double, c_int, c_void_p, POINTER(c_int), c_void_p)
_SIGNATURES = {
    "GetSystemInfoAttribute": (c_int, c_void_p, c_uint),
    "GetExtendedErrorInfo": (c_void_p, c_uint),
    "GetErrorString": (c_int, c_void_p, c_uint),
    "CreateTask": (c_char_p, POINTER(c_void_p)),
    "StartTask": (c_void_p,),
    "ClearTask": (c_void_p,),
    "GetTaskAttribute": (c_void_p, c_int, c_void_p, c_uint),
    "GetChanAttribute": (c_void_p, c_char_p, c_int, POINTER(c_int)),
    "GetTimingAttribute": (c_void_p, c_int, POINTER(c_double)),
    "GetWriteAttribute": (c_void_p, c_int, POINTER(c_uint)),
    "CreateAIVoltageChan": (*_TASK_AND_NAMES, c_int, c_double, c_double, c_int, c_char_p),
    "CreateAIThrmcplChan": (*_TASK_AND_NAMES, c_double, c_double, c_int, c_int, c_int, c_double, c_char_p),
    "CreateAIRTDChan": (*_TASK_AND_NAMES, c_double, c_double, c_int, c_int, c_int, c_int, c_double, c_double),
    "CreateDOChan": (*_TASK_AND_NAMES, c_int),
    "CreateAOVoltageChan": (*_TASK_AND_NAMES, c_double, c_double, c_int, c_char_p),
    "CfgSampClkTiming": (c_void_p, c_char_p, c_double, c_int, c_int, c_ulonglong),
    "ReadAnalogF64": (c_void_p, c_int, c_double, c_int, POINTER(c_double), c_uint, POINTER(c_int), c_void_p),
    "WriteDigitalLines": _WRITE,
    "WriteAnalogF64": _WRITE,
}


class Refusal(Exception):
    """Its argument is the code that the C function returns."""


@dataclass
class Task:
    kind: int = 0
    # By address: what the channel was created with.
    channels: dict = field(default_factory=dict)
    rate: float = 0.0
    buffer: int = 0
    is_continuous: bool = False
    started: float | None = None
    count: int = 0
    is_dead: bool = False


def steady(*levels):
    """A source of constant volts on ai0, ai1... The inputs beyond read 0."""
    every = np.array([*levels, *[0.0] * 8])
    return lambda times, inputs: np.tile(every[[int(name[2:]) for name in inputs]], (len(times), 1))


class NiStandIn:
    def __init__(self, clock, volts, *, name="Dev1", clock_error=0.0, fastest=None):
        self.clock, self.volts, self.name = clock, volts, name
        # How much faster its crystal runs than the clock; and a rate that it would take in place of any higher.
        self.clock_error, self.fastest = clock_error, fastest
        self.tasks, self.outputs, self.writes = {}, {}, []
        # By function name: the code that its next call returns.
        self.next_codes = {}
        # Exceptions of the stand-in's own, which ctypes would swallow.
        self.bugs = []
        self._is_plugged, self._handles, self._last_code = True, 0, 0
        self._callbacks = {name: self._callback(name, types) for name, types in _SIGNATURES.items()}

    def install(self, assign=setattr):
        from nidaqmx import _lib

        # Like a function of a library just loaded, it has no argtypes: nidaqmx declares them.
        bare = type("Bare", (ctypes._CFuncPtr,), {"_flags_": ctypes._FUNCFLAG_CDECL, "_restype_": c_int})
        functions = {f"DAQmx{name}": bare(ctypes.cast(f, c_void_p).value) for name, f in self._callbacks.items()}
        # The pointers do not keep their callbacks alive, so the library holds on to this object.
        library = _lib.DaqFunctionImporter(SimpleNamespace(**functions, owner=self))
        for name, value in (("_windll", library), ("_cdll", library), ("_encoding", "utf-8")):
            assign(_lib.lib_importer, name, value)
        return self

    def is_plugged(self):
        return self._is_plugged

    def plug(self, plugged=True):
        self._is_plugged = plugged
        for task in self.tasks.values():
            task.is_dead |= not plugged
        if not plugged:
            self.outputs.clear()

    def on_write(self, address, level):
        self.outputs[address] = level
        self.writes.append((self.clock.monotonic(), address, level))

    def _callback(self, name, types):
        method = getattr(self, "_" + re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name).lower())

        def call(*arguments):
            try:
                if (code := self.next_codes.pop(name, 0)) < 0:
                    raise Refusal(code)
                return method(*arguments) or code
            except Refusal as refusal:
                self._last_code = refusal.args[0]
            except BaseException as error:
                self.bugs.append(error)
                self._last_code = -1
            return self._last_code

        return ctypes.CFUNCTYPE(c_int, *types)(call)

    @staticmethod
    def _string(text, buffer, size):
        encoded = text.encode() + b"\0"
        if not size:
            return len(encoded)
        ctypes.memmove(buffer, encoded, min(size, len(encoded)))
        return 0

    def _live(self, handle):
        task = self.tasks[handle]
        task.is_dead |= not self.is_plugged()
        if task.is_dead:
            raise Refusal(UNPLUGGED)
        return task

    def _add(self, handle, physical, kind, pattern, **settings):
        device, _, address = physical.decode().partition("/")
        if device.lower() != self.name.lower() or not self.is_plugged():
            raise Refusal(NO_DEVICE)
        if not re.fullmatch(pattern, address):
            raise Refusal(NO_CHANNEL)
        self.tasks[handle].kind = kind
        self.tasks[handle].channels[address] = settings

    def _get_system_info_attribute(self, attribute, value, size):
        if attribute == 0x193B:
            return self._string(self.name if self.is_plugged() else "", value, size)
        ctypes.cast(value, POINTER(c_uint))[0] = 24  # each part of the driver's version
        return 0

    def _get_extended_error_info(self, buffer, size):
        return self._get_error_string(self._last_code, buffer, size)

    def _get_error_string(self, code, buffer, size):
        return self._string(f"The stand-in refuses.\n\nStatus Code: {code}", buffer, size)

    def _create_task(self, name, handle):
        handle[0] = self._handles = self._handles + 1
        self.tasks[self._handles] = Task()

    def _start_task(self, handle):
        task = self._live(handle)
        if any(other.started is not None and not other.is_dead for other in self.tasks.values()):
            raise Refusal(IN_USE)
        task.started = self.clock.monotonic()

    def _clear_task(self, handle):
        if self.tasks.pop(handle).is_dead:
            raise Refusal(UNPLUGGED)

    def _get_task_attribute(self, handle, attribute, value, size):
        names = ", ".join(f"{self.name}/{address}" for address in self.tasks[handle].channels)
        return self._string({0x1276: f"task{handle}", 0x1273: names}[attribute], value, size)

    def _get_chan_attribute(self, handle, channel, attribute, value):
        value[0] = {0x187F: self.tasks[handle].kind}[attribute]

    def _get_timing_attribute(self, handle, attribute, value):
        value[0] = {0x1344: self.tasks[handle].rate}[attribute]

    def _get_write_attribute(self, handle, attribute, value):
        value[0] = {0x217F: 1}[attribute]

    def _create_ai_voltage_chan(self, handle, physical, name, terminal, low, high, units, scale):
        is_paired = terminal == DIFFERENTIAL or (terminal == DEFAULT and physical[-1:] in b"0123")
        self._add(handle, physical, ANALOGUE_IN, "ai[0-3]" if is_paired else "ai[0-7]", is_paired=is_paired, high=high)
        if high > 10 or terminal not in (RSE, DIFFERENTIAL, DEFAULT):
            raise Refusal(BAD_SETTING)

    # A USB-6001 has neither of the next two. They pass on what the source gives, as °C.
    def _create_ai_thrmcpl_chan(self, handle, physical, name, low, high, units, letter, source, junction, channel):
        self._add(handle, physical, ANALOGUE_IN, "ai[0-7]", units=units, letter=letter, cjc=(source, junction))

    def _create_airtd_chan(self, handle, physical, name, low, high, units, curve, wires, source, current, r0):
        self._add(handle, physical, ANALOGUE_IN, "ai[0-7]", curve=curve, wires=wires, current=(source, current), r0=r0)

    def _create_do_chan(self, handle, lines, name, grouping):
        self._add(handle, lines, DIGITAL_OUT, "port0/line[0-7]|port1/line[0-3]|port2/line0")

    def _create_ao_voltage_chan(self, handle, physical, name, low, high, units, scale):
        self._add(handle, physical, ANALOGUE_OUT, "ao[01]", high=high)

    def _cfg_samp_clk_timing(self, handle, source, rate, edge, mode, samples):
        task, rate = self._live(handle), min(rate, self.fastest or rate)
        if rate * len(task.channels) > SHARED_RATE:
            raise Refusal(BAD_SETTING)
        task.rate, task.buffer, task.is_continuous = TIMEBASE / round(TIMEBASE / rate), samples, mode == CONTINUOUS

    def _read_analog_f64(self, handle, count, timeout, layout, data, size, done, reserved):
        task = self._live(handle)
        period = 1 / (task.rate * (1 + self.clock_error))
        times = task.started + (task.count + np.arange(count)) * period
        wait = times[-1] - self.clock.monotonic()
        if wait > timeout or (not task.is_continuous and task.count + count > task.buffer):
            raise Refusal(TIMEOUT)
        if -wait > task.buffer * period:
            raise Refusal(OVERRUN)
        self.clock.sleep(wait)
        volts = np.array(self.volts(times, list(task.channels)), dtype=float)
        for column, (address, settings) in enumerate(task.channels.items()):
            if settings.get("is_paired"):
                volts[:, column] -= self.volts(times, [f"ai{int(address[2:]) + 4}"])[:, 0]
        np.ctypeslib.as_array(data, (size,))[:] = (volts if layout else volts.T).ravel()
        task.count += count
        done[0] = count

    def _write_digital_lines(self, handle, count, start, timeout, layout, data, done, reserved):
        (address,) = self._live(handle).channels
        self.on_write(address, ctypes.cast(data, POINTER(ctypes.c_uint8))[0])
        done[0] = count

    def _write_analog_f64(self, handle, count, start, timeout, layout, data, done, reserved):
        ((address, settings),) = self._live(handle).channels.items()
        if (level := ctypes.cast(data, POINTER(c_double))[0]) > settings["high"]:
            raise Refusal(-200561)
        self.on_write(address, level)
        done[0] = count


class SharedStandIn(NiStandIn):
    """The same device in every process that is given its folder."""

    def __init__(self, folder):
        from core.clock import SystemClock

        self.folder = Path(folder)
        super().__init__(SystemClock(), steady(*json.loads((self.folder / "volts").read_text())))

    def is_plugged(self):
        return not (self.folder / "unplugged").exists()

    def on_write(self, address, level):
        with (self.folder / "outputs").open("a") as file:
            file.write(f"{self.clock.monotonic()} {address} {level}\n")


def environment(folder, levels):
    """Environment variables with which a Python process, and its children, find a device with these steady volts."""
    folder.mkdir(exist_ok=True)
    (folder / "volts").write_text(json.dumps(list(levels)))
    code = f"from ni_standin import SharedStandIn\ndevice = SharedStandIn({str(folder)!r}).install()\n"
    (folder / "ni_standin.py").write_bytes(Path(__file__).read_bytes())
    (folder / "sitecustomize.py").write_text(code)
    return {**os.environ, "PYTHONPATH": str(folder)}
