"""What is connected to this PC. Nothing is opened, and nothing is asked on the network."""

from core.instruments.ds18b20 import sensor_ids


def serial_ports() -> list[tuple[str, str]]:
    """Each port's name and description, with those on USB first."""
    from serial.tools import list_ports

    ports = sorted(list_ports.comports(), key=lambda port: (port.vid is None, port.device))
    return [(port.device, "" if port.description == "n/a" else port.description) for port in ports]


def ni_devices() -> list[str]:
    from core.instruments.ni import tasks

    try:
        return tasks.device_names()
    except Exception:  # with no driver, or a broken one, there is nothing to offer
        return []


def one_wire_sensors() -> list[str]:
    return sensor_ids()
