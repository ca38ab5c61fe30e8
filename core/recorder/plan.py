"""What a recorder is asked to do, checked before its process starts."""

import math
import re
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from core.clock import Clock
from core.errors import InputError
from core.exercises.checking import check_against_rig
from core.exercises.loading import ExerciseFile, load_exercise
from core.files import unused_path
from core.locks import hold_session, session_holder
from core.results import Record
from core.rigs.loading import RigFile, load_rig, parse_rig
from core.session.reader import Session
from core.session.store import SUFFIX
from core.session.writer import refuse_existing
from core.settings import load_settings


class Plan(Record, frozen=True):
    session: str
    rig_name: str
    rig_text: str
    exercise_name: str = ""
    exercise_text: str = ""
    seed: int | None = None
    speed: float = 1.0
    # In rig seconds: when to end, and how much of a simulation to play at once before real time begins.
    duration: float | None = None
    head_start: float = 0.0
    # A heater program to start with, as for HeaterOn.
    heat: str = ""
    # Passes over the heading, the questions and the student's own value.
    brisk: bool = False
    resume: bool = False
    # A log to play in place of instruments, and the JSON of how to read it.
    replay: str = ""
    read_options: str = "{}"


def make_plan(
    clock: Clock,
    *,
    exercise: str | None = None,
    rig: str | RigFile | None = None,
    session: Path | None = None,
    seed: int | None = None,
    speed: float = 1.0,
    prefer_simulated: bool = False,
) -> Plan:
    exercise_file = load_exercise(exercise) if exercise else None
    rig_file = rig if isinstance(rig, RigFile) else _choose_rig(rig, exercise_file, prefer_simulated)
    if exercise_file:
        check_against_rig(exercise_file, rig_file)
    if not (math.isfinite(speed) and speed > 0):
        raise InputError(f"--speed {speed:g} is not possible.", "Give a factor above 0, such as 20.")
    if seed is not None and not 0 <= seed < 2**63:
        raise InputError(f"--seed {seed} is not possible.", "Give a whole number from 0.")
    if not rig_file.rig.simulated and not isinstance(rig, RigFile) and (speed != 1 or seed is not None):
        raise InputError(f"{rig_file.name} is a real rig.", "--speed and --seed are for simulated rigs only.")
    name, text = (exercise_file.name, exercise_file.text) if exercise_file else ("", "")
    path = new_session_path(session, name or rig_file.name, clock)
    return Plan(str(path), rig_file.name, rig_file.text, name, text, seed, speed)


def monitoring_plan(
    clock: Clock,
    rig: str | None,
    session: Path | None,
    seed: int | None,
    speed: float,
    heat: str,
    *,
    duration: float | None = None,
    head_start: float = 0.0,
) -> Plan:
    """A recording with no exercise."""
    plan = make_plan(clock, rig=rig, session=session, seed=seed, speed=speed)
    chosen = parse_rig(plan.rig_text, plan.rig_name)
    if duration is not None and not 0 < duration < math.inf:
        raise InputError(f"--duration {duration:g} is not possible.", "Give a number of seconds above 0.")
    if heat and chosen.heater is None:
        raise InputError(
            f"{plan.rig_name} has no heater for --heat.", "A [heater] table in the rig file describes one."
        )
    return replace(plan, heat=heat, duration=duration, head_start=head_start if chosen.simulated else 0.0)


def resume_plan(path: Path) -> Plan:
    """To go on with a session whose recorder was killed or lost its power."""
    session = Session(path)
    about = session.about
    if session.ledger.ending or not session.rig or about.original:
        raise InputError(f"{path} is finished.", f'`heatlab report "{path}" --output report.html` writes its report.')
    rig, exercise = session.text("rig"), session.text("exercise")
    return Plan(
        str(path.resolve()),
        about.rig,
        rig,
        about.exercise,
        exercise,
        about.seed,
        about.speed,
        brisk=about.brisk,
        resume=True,
    )


def new_session_path(wanted: Path | None, name: str, clock: Clock) -> Path:
    if wanted is None:
        stamp = datetime.fromtimestamp(clock.wall()).strftime("%Y-%m-%d-%H%M%S")
        stem = f"{re.sub(r'[^-A-Za-z0-9_]+', '-', name)}-{stamp}"
        return unused_path(load_settings().session_folder.resolve() / f"{stem}{SUFFIX}")
    if session_holder(wanted):
        with hold_session(wanted, "a check"):  # raises, naming the holder
            pass
    refuse_existing(wanted)
    return wanted.resolve()


def _choose_rig(named: str | None, exercise: ExerciseFile | None, prefer_simulated: bool) -> RigFile:
    if named:
        return load_rig(named)
    simulated = exercise.exercise.simulated_rig if exercise else "cutbar-sim"
    if prefer_simulated and simulated:
        return load_rig(simulated)
    own = exercise.exercise.rig if exercise else None
    if default := load_settings().rig:
        rig = load_rig(default)
        if not exercise or not own or _suits(exercise, rig):
            return rig
    if own:
        return load_rig(own)
    example = f"--rig {simulated} is a simulated one, and " if simulated else ""
    raise InputError("No rig was named.", f"Give --rig NAME_OR_FILE; {example}`heatlab list rigs` shows the others.")


def _suits(exercise: ExerciseFile, rig: RigFile) -> bool:
    try:
        check_against_rig(exercise, rig)
    except InputError:
        return False
    return True
