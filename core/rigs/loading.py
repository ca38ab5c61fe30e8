"""Finding a rig by name or file."""

from dataclasses import dataclass
from pathlib import Path

from core.definitions import build, find_text, parse_toml, shipped_names
from core.rigs.definition import Rig

SHIPPED = Path(__file__).with_name("shipped")


@dataclass(frozen=True)
class RigFile:
    """A rig with the text that it came from, which a session keeps."""

    name: str
    text: str
    rig: Rig


def parse_rig(text: str, origin: str) -> Rig:
    return build(Rig, parse_toml(text, origin), origin)


def load_rig(name_or_file: str) -> RigFile:
    name, text = find_text(name_or_file, SHIPPED, "rig")
    return RigFile(name, text, parse_rig(text, name_or_file))


def shipped_rigs() -> list[str]:
    return shipped_names(SHIPPED)
