"""A session at a glance, without its readings or numpy, for lists and `status`."""

from dataclasses import dataclass
from pathlib import Path

import msgspec

from core.errors import HeatlabError
from core.session import store
from core.session.events import Event
from core.session.ledger import Ledger

_decode_event = msgspec.json.Decoder(Event).decode


@dataclass(frozen=True)
class Summary:
    path: Path
    about: store.About
    ledger: Ledger
    # Rows from instruments or an imported file, and moments read by hand.
    samples: int


def read_summary(path: Path) -> Summary:
    with store.reading(store.live_path(path)) as database:
        about = msgspec.json.decode(store.document(database, "about") or b"", type=store.About)
        ledger = Ledger(_decode_event(text) for (text,) in database.execute("SELECT json FROM events ORDER BY id"))
        rows = store.stored_rows(database) + about.imported_rows
    return Summary(path, about, ledger, rows + ledger.moments_read_by_hand)


def summaries(folder: Path) -> tuple[list[Summary], list[str]]:
    """The sessions in a folder, newest first, and a message for each file that does not open."""
    found, problems = [], []
    for path in sorted(folder.glob(f"*{store.SUFFIX}")):
        try:
            found.append(read_summary(path))
        except HeatlabError as error:
            problems.append(str(error))
    return sorted(found, key=lambda summary: -summary.about.created), problems
