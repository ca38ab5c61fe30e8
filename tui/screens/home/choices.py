"""What the home screen offers, whether on a full screen or line by line."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeVar

from core.errors import HeatlabError
from core.exercises.checking import check_against_rig
from core.exercises.loading import ExerciseFile, load_exercise, shipped_exercises
from core.recorder import directory
from core.rigs.loading import RigFile, load_rig, shipped_rigs
from core.settings import load_settings
from tui.charset import to_ascii

File = TypeVar("File")


@dataclass(frozen=True)
class Choice:
    """`exercise` and `rig` are names or files, as on the command line."""

    action: Literal["run", "monitor", "demo", "attach"]
    exercise: str | None = None
    rig: str | None = None
    session: Path | None = None


@dataclass(frozen=True)
class Offer:
    """One line of a list, with a sentence for whoever stops at it."""

    key: str
    cells: tuple[str, ...]
    about: str = ""


START = Offer("start", ("Start an exercise",), "A guided measurement, on a real rig or a simulated one.")
DEMO = Offer("demo", ("Try the demo",), "A whole exercise on a simulated rig, sped up. It needs no hardware.")
MONITOR = Offer("monitor", ("Watch a rig",), "The live readings, recorded, with no exercise.")
PAST = Offer("past", ("Past sessions",), "Search them, look through one, evaluate it again, or write its report.")


def rejoinable() -> list[Offer]:
    """Each one's key is its session's path."""
    states = (
        ("Rejoin", directory.running(), "It is still recording"),
        ("Resume", directory.interrupted(), "Its recorder was interrupted"),
    )
    return [
        Offer(
            each.session,
            (f"{verb} {Path(each.session).stem}{' (simulated)' * each.simulated}",),
            f"{state}: {each.title}, on {each.rig}.",
        )
        for verb, listings, state in states
        for each in listings
    ]


def exercises() -> list[Offer]:
    """Those in the working folder, then the shipped ones."""
    found = _loaded(load_exercise, [*_local_files(), *shipped_exercises()])
    return [Offer(key, (key, each.exercise.title), each.exercise.task) for key, each in found]


def rigs(exercise: str | None = None) -> list[Offer]:
    """The lab's own first. A template is left out, as it has to be filled in before use."""
    chosen = load_exercise(exercise) if exercise else None
    own = [chosen.exercise.rig, chosen.exercise.simulated_rig] if chosen else []
    shipped = [name for name in shipped_rigs() if not chosen or name.rpartition("-")[0] == chosen.name]
    usable = [name for name in shipped if not name.endswith("-template")]
    named = dict.fromkeys(key for key in (load_settings().rig, *_local_files(), *own, *usable) if key)
    return [
        Offer(key, (each.name, "simulated" if each.rig.simulated else "real", each.rig.title), each.rig.description)
        for key, each in _loaded(load_rig, named)
        if not chosen or _suits(chosen, each)
    ]


def _local_files() -> list[str]:
    return [path.name for path in sorted(Path().glob("*.toml"))[:100]]


def _loaded(load: Callable[[str], File], keys: Iterable[str]) -> Iterator[tuple[str, File]]:
    """A folder holds other TOML files too."""
    for key in keys:
        with suppress(HeatlabError):
            yield key, load(key)


def _suits(exercise: ExerciseFile, rig: RigFile) -> bool:
    with suppress(HeatlabError):
        check_against_rig(exercise, rig)
        return True
    return False


def matching(offers: Iterable[Offer], words: str) -> list[Offer]:
    """Those that have every word, whatever its case or accents. Those that show them all come first."""

    def has_all(*texts: str) -> bool:
        searched = to_ascii(" ".join(texts)).casefold()
        return all(word in searched for word in to_ascii(words).casefold().split())

    return sorted((each for each in offers if has_all(*each.cells, each.about)), key=lambda o: not has_all(*o.cells))


def check_rig(rig: str, exercise: str | None) -> None:
    """Raises what the command would, while another can still be chosen."""
    loaded = load_rig(rig)
    if exercise:
        check_against_rig(load_exercise(exercise), loaded)
