"""Finding a file, by walking through folders or by typing its path."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from core.errors import InputError
from tui.layout.keys import Key
from tui.screens.home.choices import Offer, matching
from tui.screens.page import HELP_AND_BACK
from tui.screens.picker import Picker

_MOST_FILES = 5000


class FilePicker(Picker):
    def __init__(self, title: str, opened: Callable[[Path], object], suffix: str = "") -> None:
        super().__init__(title, (), self._open)
        self._opened, self._suffix, self.prompt = opened, suffix, "Name or path"
        self.help_text = "Type part of a name to narrow the list, or type or paste a whole path."
        self._enter(Path.cwd())

    def keys(self) -> Sequence[Key]:
        return [("↑↓", "Move"), ("Enter", "Open"), ("←", "Folder above"), ("a-z", "Name or path"), *HELP_AND_BACK]

    def listed(self) -> Sequence[Offer]:
        found = matching(self.offers, self.typed)
        path = self._folder / os.path.expanduser(self.typed.strip().strip("'\""))  # noqa: PTH111 (it never raises)
        exact = [_offer(path, self.typed)] if self.typed.strip() and os.path.exists(path) else []  # noqa: PTH110
        return [*exact, *(each for each in found if not exact or each.key != exact[0].key)]

    def press(self, key: str, character: str) -> None:
        if key == "left":
            self._enter(self._folder.parent)
        else:
            super().press(key, character)

    def _open(self, key: str) -> None:
        if Path(key).is_dir():
            self._enter(Path(key).resolve())
        else:
            self.typed, self.cursor.place = "", next((i for i, each in enumerate(self.offers) if each.key == key), 0)
            self._opened(Path(key))

    def _enter(self, folder: Path) -> None:
        try:
            paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))[:_MOST_FILES]
            files = [path for path in paths if path.is_file() and path.name.endswith(self._suffix)]
            folders = [path for path in paths if path.is_dir()]
        except OSError as error:
            raise InputError(f"{folder} cannot be listed: {error.strerror}.") from error
        self.offers = [_offer(path, path.name) for path in (*files, *folders)] + [_offer(folder.parent, "..")]
        self._folder, self.lead, self.typed, self.cursor.place = folder, f"In {folder}", "", 0


def _offer(path: Path, name: str) -> Offer:
    return Offer(str(path), (name.rstrip(os.sep) + os.sep if path.is_dir() else name,))
