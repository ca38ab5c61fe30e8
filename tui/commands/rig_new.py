"""`heatlab rig new`: from a few answers to a rig file."""

from pathlib import Path
from typing import Any

from core.clock import SystemClock
from core.errors import InputError
from core.files import check_target, written_whole
from core.instruments import discovery
from core.instruments.registry import connect_all
from core.quantities import parse_quantity
from core.rigs.loading import load_rig, parse_rig
from core.rigs.writing import rig_text
from tui.commands.rig_prompts import ask, choose, confirm
from tui.printing import say

Table = dict[str, Any]

_NAMES = {"nidaqmx": "daq", "serial": "board", "scpi": "meter", "ds18b20": "onewire", "logfile": "log", "hand": "eye"}
_SENSORS = [
    ("celsius", "the instrument gives °C itself"),
    ("pt1000", "platinum resistor"),
    ("pt100", "platinum resistor"),
    ("thermistor", "NTC resistor"),
    ("thermocouple", "read in volts"),
    ("lm35", "10 mV for each °C"),
    ("other", "not a temperature: volts, amperes..."),
]
_OUTPUTS = {
    "serial": {"on": "H 1", "off": "H 0"},
    "scpi": {"on": ["VOLT {level}", "OUTP ON"], "off": "OUTP OFF", "state": "OUTP?"},
}


def write_rig(file: Path, source: str | None, *, overwrite: bool) -> None:
    file = file if file.suffix or file.is_dir() else file.with_suffix(".toml")
    check_target(file, overwrite=overwrite)
    text = load_rig(source).text if source else rig_text(_interview())
    if not source:
        connect_all(parse_rig(text, "The new rig"), "The new rig", SystemClock())
    with written_whole(file, overwrite=overwrite) as scratch:
        scratch.write_bytes(text.encode())
    typed = f'"{file}"' if " " in str(file) else file
    say(f"Wrote {file.absolute()}\nNext: heatlab rig check {typed}")


def _interview() -> Table:
    say("Enter takes the answer in [ ]. Everything can be changed in the file afterwards.")
    rig: Table = {"title": ask("The rig's name", str, "My rig"), "interval": "1 s", "instruments": {}, "channels": []}
    while True:
        _add_instrument(rig)
        if not confirm("Is there another instrument?"):
            break
    if not rig["channels"]:
        raise InputError("The rig has no channels.", "Start again, and give an instrument at least one.")
    return rig | _heater(rig)


def _add_instrument(rig: Table) -> None:
    devices, ports, ids = discovery.ni_devices(), discovery.serial_ports(), discovery.one_wire_sensors()
    found = {"nidaqmx": devices, "serial": [port for port, _ in ports], "ds18b20": ids}
    listed = {driver: f"found {', '.join(names)}" if names else "none found" for driver, names in found.items()}
    kinds = [
        ("nidaqmx", f"an NI device: {listed['nidaqmx']}"),
        ("serial", f"an Arduino or the like, on a port: {listed['serial']}"),
        ("scpi", "a meter, scanner or supply with a VISA address"),
        ("ds18b20", f"1-wire thermometers: {listed['ds18b20']}"),
        ("logfile", "a file that another program is writing"),
        ("hand", "values that the operator reads and types"),
    ]
    driver = choose("Which instrument", kinds, "nidaqmx" if devices else "ds18b20" if ids else "hand")
    count = sum(each["driver"] == driver for each in rig["instruments"].values())
    name = f"{_NAMES[driver]}{count + 1 if count else ''}"
    rig["instruments"][name] = {"driver": driver, **_settings(driver, devices, ports)}
    addresses = _addresses(driver, ids)
    kind = _sensor(driver) if addresses and driver not in ("ds18b20", "hand") else {}
    for address in addresses:
        channel = {"name": f"{'x' if 'unit' in kind else 't'}{len(rig['channels']) + 1}", "instrument": name}
        coldest = {} if "unit" in kind else {"low": -50}
        rig["channels"].append(channel | ({"address": address} if address else {}) | kind | coldest)


def _settings(driver: str, devices: list[str], ports: list[tuple[str, str]]) -> Table:
    if driver == "nidaqmx":
        return {"device": choose("Its name", [(each, "") for each in devices], [*devices, "Dev1"][0], other=True)}
    if driver == "serial":
        port = choose("Its port", ports, ports[0][0] if ports else None, other=True)
        return {"port": port, "baud": round(_amount("Its speed in baud", "", "115200"))}
    if driver == "scpi":
        return {"resource": ask("Its VISA address, such as TCPIP::192.0.2.7::5025::SOCKET", str)}
    if driver == "logfile":
        return {"path": str(Path(ask("The file", str).strip('"')).expanduser().absolute())}
    return {}


def _addresses(driver: str, ids: list[str]) -> list[str]:
    if driver == "hand":
        return [""] * min(64, round(_amount("How many thermometers", "", "1")))
    if driver == "scpi":
        queries: list[str] = []
        while query := ask("A channel's query, such as MEAS:VOLT? (empty for no more)", str, ""):
            queries.append(query)
        return queries
    question, default = {
        "nidaqmx": ("Its inputs", "ai0"),
        "serial": ("The fields to read, by number or label", "1"),
        "logfile": ("The columns to read, by number or heading", "2"),
        "ds18b20": ("The sensors' ids", " ".join(ids) or None),
    }[driver]
    return ask(f"{question}, with spaces between", lambda answer: answer.replace(",", " ").split(), default)


def _sensor(driver: str) -> Table:
    is_ni = driver == "nidaqmx"
    kind = choose("What is connected", _SENSORS[is_ni:], "pt1000" if is_ni else "celsius")
    if kind == "celsius":
        return {}
    if kind == "other":
        return {"unit": "V" if is_ni else ask("Its unit", str, "V")}
    if kind == "lm35":
        return {"sensor": {"type": "linear", "slope": 100}}
    if kind == "thermocouple":
        letter = choose("Its type", [(each, "") for each in "KJTENRS"], "K")
        if is_ni and confirm("Has the device a cold-junction sensor of its own?"):
            return {"options": {"input": "thermocouple", "letter": letter}}
        junction = ask("The cold junction's temperature in °C", lambda text: parse_quantity(text, "°C").value, "22")
        return {"sensor": {"type": kind, "letter": letter, "cold_junction": junction}}
    return _resistor(kind, is_ni=is_ni)


def _resistor(kind: str, *, is_ni: bool) -> Table:
    if kind == "thermistor":
        ohms, beta = _amount("Its ohms at 25 °C", "Ω", "10000"), _amount("Its β in K", "K", "3950")
        sensor, usual = {"type": kind, "r0": ohms, "beta": beta}, f"{ohms:g}"
    else:
        sensor, usual = {"type": "platinum", "r0": int(kind[2:])}, "2870" if kind == "pt1000" else "1000"
    if confirm("Does the instrument read it with no divider?"):
        is_rtd = is_ni and kind != "thermistor"
        return {"options": {"input": "rtd", "r0": sensor["r0"]}} if is_rtd else {"sensor": sensor}
    resistor = _amount("The ohms of the divider's upper resistor", "Ω", usual)
    divider = {"resistor": resistor, "supply": _amount("The volts of its supply", "V", "5"), "supply_tolerance": 0.03}
    return {"sensor": sensor, "divider": divider}


def _heater(rig: Table) -> Table:
    instruments = rig["instruments"]
    guarded = any("unit" not in each and "address" in each for each in rig["channels"])
    switches = [name for name, each in instruments.items() if guarded and each["driver"] in ("nidaqmx", *_OUTPUTS)]
    choices = [("none", "there is no heater"), ("hand", "the operator")]
    switch = choose("What switches the heater", choices + [(name, "heatlab") for name in switches], "none")
    if switch == "none":
        return {}
    heater = _output(switch, instruments[switch]) if switch != "hand" else {}
    heater["limit"] = f"{_amount('The highest temperature allowed, in °C', '°C', '80'):g} °C"
    heater["longest_on"] = f"{_amount('The longest time on, in minutes', 'min', '60'):g} min"
    return {"heater": heater}


def _output(name: str, settings: Table) -> Table:
    address = "heater"
    if settings["driver"] == "nidaqmx":
        address = ask("Its output, such as port0/line0 or ao0", str, "port0/line0")
    else:
        settings["outputs"] = {address: _OUTPUTS[settings["driver"]]}
    has_level = settings["driver"] == "scpi" or address.lower().startswith("ao")
    level = {"level": _amount("The volts for on", "V", None)} if has_level else {}
    return {"instrument": name, "address": address, **level}


def _amount(question: str, unit: str, default: str | None) -> float:
    def understand(answer: str) -> float:
        if (value := parse_quantity(answer, unit).value) <= 0:
            raise InputError(f"'{answer}' is not above zero.", "Give a positive number.")
        return value

    return ask(question, understand, default)
