"""Evaluating a file or a past session on screen, with the result shown as the settings change."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tui.screens.workbench.base import Workbench


def workbench_for(path: Path) -> "Workbench":
    from core.session.store import is_session
    from tui.screens.workbench.file import FileWorkbench
    from tui.screens.workbench.past import PastSession

    return PastSession(path) if is_session(path) else FileWorkbench(path.name, path)
