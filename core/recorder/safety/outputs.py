"""Switching a rig's heater off with no recorder."""

from contextlib import nullcontext

from core.clock import Clock
from core.instruments.registry import connect
from core.locks import Busy, hold_device
from core.rigs.definition import Rig


def drives_a_real_heater(rig: Rig) -> bool:
    return bool(rig.heater and rig.heater.instrument and not rig.simulated)


class HeaterOutput:
    def __init__(self, rig: Rig, origin: str, clock: Clock) -> None:
        assert rig.heater and rig.heater.instrument
        self._address = rig.heater.address
        self._instrument = connect(rig, rig.heater.instrument, origin, clock, outputs_only=True)
        self.device = self._instrument.device

    def switch_off(self, purpose: str) -> None:
        with hold_device(self.device, purpose) if self.device else nullcontext():
            try:
                self._instrument.open()
                self._instrument.write(self._address, 0.0)
            finally:
                self._instrument.close()

    def is_held(self) -> bool:
        try:
            with hold_device(self.device, "a check") if self.device else nullcontext():
                return False
        except Busy:
            return True
