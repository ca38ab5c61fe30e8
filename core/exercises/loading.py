"""Finding an exercise by name or file."""

from dataclasses import dataclass
from pathlib import Path

from core.definitions import build, find_text, parse_toml, shipped_names
from core.exercises.definition import Exercise

SHIPPED = Path(__file__).with_name("shipped")


@dataclass(frozen=True)
class ExerciseFile:
    """An exercise with the text that it came from, which a session keeps."""

    name: str
    text: str
    exercise: Exercise


def parse_exercise(text: str, origin: str) -> Exercise:
    return build(Exercise, parse_toml(text, origin), origin)


def load_exercise(name_or_file: str) -> ExerciseFile:
    name, text = find_text(name_or_file, SHIPPED, "exercise")
    return ExerciseFile(name, text, parse_exercise(text, name_or_file))


def shipped_exercises() -> list[str]:
    return shipped_names(SHIPPED)
