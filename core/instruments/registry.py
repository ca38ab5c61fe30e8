"""Which driver a rig file's `driver` stands for. A rig file names drivers, never code."""

from importlib import import_module

from core.clock import Clock
from core.errors import HeatlabError, InputError, suggest
from core.instruments.base import Connection, Instrument
from core.rigs.definition import Rig

ENTRY_POINTS = "heatlab.instruments"
# The recorder plays these itself.
WITHOUT_DEVICE = ("simulated", "hand")
_BUILT_IN = {
    "nidaqmx": ("core.instruments.ni.driver", "NiDaq"),
    "serial": ("core.instruments.serial_lines", "SerialLines"),
    "scpi": ("core.instruments.scpi", "Scpi"),
    "ds18b20": ("core.instruments.ds18b20", "Ds18b20"),
    "logfile": ("core.instruments.logfile", "LogFile"),
}


def connect(rig: Rig, name: str, origin: str, clock: Clock, *, outputs_only: bool = False) -> Instrument:
    """The rig's instrument `name`, with its settings checked, and not yet opened."""
    settings = dict(rig.instruments[name])
    where = f"{origin}, instrument '{name}'"
    driver = _driver(str(settings.pop("driver")), where)
    channels = [] if outputs_only else [channel for channel in rig.channels if channel.instrument == name]
    outputs = [rig.heater.address] if rig.heater and rig.heater.instrument == name else []
    return driver(Connection(where, settings, channels, outputs, rig.interval, clock))


def connect_all(rig: Rig, origin: str, clock: Clock) -> dict[str, Instrument]:
    """Every instrument that has a device behind it, by name."""
    names = [name for name, settings in rig.instruments.items() if settings["driver"] not in WITHOUT_DEVICE]
    return {name: connect(rig, name, origin, clock) for name in names}


def _driver(name: str, where: str) -> type[Instrument]:
    if name in WITHOUT_DEVICE:
        raise InputError(f"{where}: the driver '{name}' has no device to open.", "Name another instrument.")
    if name not in _BUILT_IN:
        return _installed_driver(name, where)
    module, attribute = _BUILT_IN[name]
    driver: type[Instrument] = getattr(import_module(module), attribute)
    return driver


def _installed_driver(name: str, where: str) -> type[Instrument]:
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        choices = [*_BUILT_IN, *WITHOUT_DEVICE, *sorted(installed.names)]
        raise InputError(f"{where}: the `driver` '{name}' is not known or not installed.", suggest(name, choices))
    entry = installed[name]
    remedy = f"Repair or reinstall the package that provides {entry.value}."
    try:
        driver = entry.load()
    except Exception as error:  # a lab's own code can fail in any way
        raise HeatlabError(f"{where}: the driver '{name}' does not load: {error}.", remedy) from error
    if not (isinstance(driver, type) and issubclass(driver, Instrument)):
        raise HeatlabError(f"{where}: the driver '{name}' is not an Instrument.", remedy)
    return driver
