"""`heatlab rig off`: from any shell, whatever state the recorder is in."""

from contextlib import suppress
from pathlib import Path

from core.clock import Clock
from core.errors import HeatlabError, InputError
from core.locks import Busy
from core.recorder import directory
from core.recorder.link import Link, RecorderGone
from core.recorder.processes import kill
from core.recorder.protocol import HeaterOff
from core.recorder.safety.outputs import HeaterOutput, drives_a_real_heater
from core.rigs.loading import RigFile, load_rig, parse_rig
from core.settings import load_settings

_PATIENCE = 1.5


def switch_off(rig_file: RigFile | None, clock: Clock) -> list[str]:
    """This rig's heater, or with none every heater that this account knows of. Gives what was done."""
    wanted = (
        HeaterOutput(rig_file.rig, rig_file.name, clock) if rig_file and drives_a_real_heater(rig_file.rig) else None
    )
    device, running = wanted.device if wanted else None, directory.running()
    listings = [each for each in running if not rig_file or each.rig == rig_file.name or device in each.devices]
    in_use = {device for each in running for device in each.devices}
    done: list[str] = []
    failures: list[HeatlabError] = []
    orphans = [] if rig_file else [_rig_of(each) for each in directory.interrupted() if in_use.isdisjoint(each.devices)]
    for listing in listings:
        try:
            done.append(_ask(listing))
        except RecorderGone:
            kill(listing.pid)
            done.append(f"The recorder of {Path(listing.session).name} did not answer, and was ended.")
            orphans.append(_rig_of(listing))
        except HeatlabError as error:
            failures.append(error)
    if not listings and (named := rig_file or _default_rig()):
        orphans.append(named)
    for orphan in {each.text: each for each in orphans}.values():
        try:
            done += _open_and_switch_off(orphan, clock)
        except HeatlabError as error:
            failures.append(error)
    if failures:
        raise HeatlabError(" ".join([*done, *map(str, failures)]), "The heater may still be on: cut its power by hand!")
    if not done and not rig_file:
        raise InputError("No heater is known to be running.", "Name the rig: heatlab rig off RIG.")
    return done or [f"heatlab does not switch a heater on {rig_file.name if rig_file else ''}. Switch it off by hand."]


def switch_off_after(listing: directory.Listing, clock: Clock) -> list[str]:
    """The heater of a recorder that has died."""
    return _open_and_switch_off(_rig_of(listing), clock)


def _open_and_switch_off(rig_file: RigFile, clock: Clock) -> list[str]:
    if not drives_a_real_heater(rig_file.rig):
        return []
    output = HeaterOutput(rig_file.rig, rig_file.name, clock)
    # The watchdog, or a recorder that is only just dying, may have the device for a moment.
    for _ in range(8):
        with suppress(Busy):
            output.switch_off("heatlab rig off")
            break
    else:
        output.switch_off("heatlab rig off")
    return [f"The heater of {rig_file.name} is off."]


def _ask(listing: directory.Listing) -> str:
    with Link(listing, console=False, patience=_PATIENCE) as link:
        refusal = link.send(HeaterOff()).refusal
        heater = link.look().heater
    if heater is None or (heater.by_hand and not listing.simulated):
        return f"heatlab does not switch a heater on {listing.rig}. Switch it off by hand."
    if refusal:
        raise HeatlabError(refusal)
    return f"The heater of {listing.rig} is off, and {Path(listing.session).name} goes on recording."


def _rig_of(listing: directory.Listing) -> RigFile:
    return RigFile(listing.rig, listing.rig_text, parse_rig(listing.rig_text, listing.rig))


def _default_rig() -> RigFile | None:
    return load_rig(name) if (name := load_settings().rig) else None
