"""Finding an exercise by name or file."""

from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from core.definitions import build, find_text, parse_toml, shipped_names
from core.exercises.definition import Exercise

SHIPPED = Path(__file__).with_name("shipped")


@dataclass(frozen=True)
class ExerciseFile:
    """An exercise with the text that it came from, which a session keeps."""

    name: str
    text: str
    exercise: Exercise
    # As the user named it, for messages.
    origin: str

    def place(self, index: int) -> str:
        return f"{self.origin}, in steps[{index + 1}]"


def parse_exercise(text: str, origin: str) -> Exercise:
    return build(Exercise, parse_toml(text, origin), origin)


def load_exercise(name_or_file: str) -> ExerciseFile:
    name, text = find_text(name_or_file, SHIPPED, "exercise")
    exercise = parse_exercise(text, name_or_file)

    def beside(rig: str | None) -> str | None:
        """A rig file is found beside the exercise that names it, wherever heatlab is started."""
        path = Path(name_or_file).expanduser().parent / (rig or "")
        return str(path) if rig and path.suffix and path.is_file() else rig

    rigs = {"rig": beside(exercise.rig), "simulated_rig": beside(exercise.simulated_rig)}
    return ExerciseFile(name, text, replace(exercise, **rigs), name_or_file)


def shipped_exercises() -> list[str]:
    return shipped_names(SHIPPED)
