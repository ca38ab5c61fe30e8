"""Writing a report, in the format that its file's suffix names."""

import importlib
from collections.abc import Callable, Sequence
from pathlib import Path

from core.files import written_whole
from core.report.composing import analysis_document, session_document
from core.report.document import Document
from core.report.targets import checked_suffix
from core.results import Analysis
from core.session.events import Closed
from core.session.reader import Session
from core.settings import load_settings
from core.table import Table

_FORMATS = {".html": "html", ".md": "markdown", ".pdf": "pdf"}


def write_report(session: Path, output: Path, *, overwrite: bool = False) -> None:
    """The report of a session, finished or not."""
    check_report_target(output, overwrite=overwrite)
    _write(session_document(Session(session), load_settings().report), output, overwrite)


def write_closing_report(session: Path, output: Path) -> None:
    """The report of an exercise whose last step is done. Its recorder closes the session once this is written."""
    check_report_target(output)
    opened = Session(session)
    opened.ledger.add(Closed(opened.duration(), "", completed=True))
    _write(session_document(opened, load_settings().report), output, overwrite=False)


def write_analysis_report(
    analyses: Sequence[Analysis], table: Table, source: str, output: Path, *, overwrite: bool = False
) -> None:
    """A report with no session. `source` names the file that `table` was read from, if any."""
    check_report_target(output, overwrite=overwrite)
    _write(analysis_document(analyses, table, source, load_settings().report), output, overwrite)


def check_report_target(output: Path, *, overwrite: bool = False) -> str:
    """Refuse a wrong suffix or a taken name, before any work is spent. Returns the format's name."""
    return _FORMATS[checked_suffix(output, tuple(_FORMATS), overwrite=overwrite)]


def _write(document: Document, output: Path, overwrite: bool) -> None:
    module = importlib.import_module(f"core.report.formats.{check_report_target(output, overwrite=overwrite)}")
    render: Callable[[Document], bytes] = module.render
    content = render(document)
    with written_whole(output, overwrite=overwrite) as scratch:
        scratch.write_bytes(content)
