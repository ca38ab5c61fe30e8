"""A logger's file as a session. Its bytes are kept, and its table is read from them whenever it is needed."""

from pathlib import Path

import msgspec

from core.errors import InputError
from core.evaluation.exported import Exported
from core.session.events import Closed, Entry, Switched
from core.session.store import About
from core.session.writer import create_session, new_identity
from core.table import Table
from core.tables.limits import SQLITE
from core.tables.reading import ReadOptions, read_bytes
from core.text import one_line
from core.version import VERSION


def import_content(content: bytes, name: str, options: ReadOptions, session: Path, now: float) -> Table:
    """No session is made of a file that cannot be read."""
    if content.startswith(SQLITE):
        raise InputError(f"{name} is a session already.", "Use it as it is, or copy the file.")
    table, title = read_bytes(content, name, options).table, one_line(name)
    about = About(
        new_identity(), now, VERSION, title, simulated=table.simulated, original=title, imported_rows=len(table)
    )
    end = float(table.time[-1]) if table.time is not None and len(table) else 0.0
    carried = [each for each in Exported(table).ledger.events if isinstance(each, Entry | Switched)]
    documents = {"original": content, "read-options": msgspec.json.encode(options)}
    create_session(session, about, documents, [*carried, Closed(end, "imported", completed=True)])
    return table
