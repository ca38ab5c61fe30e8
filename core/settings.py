"""A lab's one settings file."""

import os
from pathlib import Path
from typing import Literal

from core.definitions import Definition, build, parse_toml, read_text
from core.errors import InputError


class SectionTitles(Definition, frozen=True):
    task: str = "Task"
    definition: str = "Definition and unit"
    equipment: str = "Equipment"
    principle: str = "Principle"
    formulas: str = "Formulas"
    uncertainty_formulas: str = "Uncertainty formulas"
    measured_values: str = "Measured values"
    conditions: str = "Conditions"
    working: str = "Working"
    results: str = "Results"
    questions: str = "Questions"
    notes: str = "Notes"
    conclusion: str = "Conclusion"


class ReportSettings(Definition, frozen=True):
    # The school or lab, above the title.
    heading: str = ""
    decimal_sign: Literal[".", ","] = "."
    titles: SectionTitles = SectionTitles()


class Settings(Definition, frozen=True):
    rig: str | None = None
    sessions: str = "sessions"
    report: ReportSettings = ReportSettings()

    @property
    def session_folder(self) -> Path:
        return Path(self.sessions).expanduser()


def settings_paths() -> list[Path]:
    """Where the file is looked for; the first that exists is the one."""
    if chosen := os.environ.get("HEATLAB_SETTINGS"):
        return [Path(chosen)]
    import platformdirs

    folders = (platformdirs.user_config_path("heatlab", False), platformdirs.site_config_path("heatlab", False))
    return [Path("heatlab.toml"), *(folder / "heatlab.toml" for folder in folders)]


def load_settings() -> Settings:
    path = next((each for each in settings_paths() if each.is_file()), None)
    if path is None:
        return Settings()
    document = parse_toml(read_text(path), str(path))
    # A rig file is found beside the settings that name it, wherever heatlab is started.
    if isinstance(rig := document.get("rig"), str) and (path.parent / rig).is_file():
        document["rig"] = str(path.parent / rig)
    settings = build(Settings, document, str(path))
    if not settings.sessions.strip():
        raise InputError(f"{path}: `sessions` is empty.", "Name a folder, or remove the key.")
    return settings
