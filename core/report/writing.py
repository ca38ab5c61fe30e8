"""Writing a report, in the format that its file's suffix names."""

import importlib
from collections.abc import Callable, Sequence
from pathlib import Path

from core.errors import InputError
from core.files import check_target, written_whole
from core.report.composing import analysis_document, session_document
from core.report.document import Document
from core.results import Analysis
from core.session.reader import Session
from core.session.store import is_session
from core.settings import load_settings
from core.table import Table

_FORMATS = {".html": "html", ".htm": "html", ".md": "markdown", ".markdown": "markdown", ".pdf": "pdf"}


def write_report(session: Path, output: Path, *, overwrite: bool = False) -> None:
    """The report of a session, finished or not."""
    check_report_target(output, overwrite=overwrite)
    _write(session_document(Session(session), load_settings().report), output, overwrite)


def write_analysis_report(
    analyses: Sequence[Analysis], table: Table, source: str, output: Path, *, overwrite: bool = False
) -> None:
    """A report with no session. `source` names the file that `table` was read from, if any."""
    check_report_target(output, overwrite=overwrite)
    _write(analysis_document(analyses, table, source, load_settings().report), output, overwrite)


def check_report_target(output: Path, *, overwrite: bool = False) -> None:
    """Refuse a wrong suffix or a taken name, before any work is spent."""
    if output.suffix.lower() not in _FORMATS:
        raise InputError(f"The name {output.name} does not say which format to write.", "End it in .html, .md or .pdf.")
    check_output(output, overwrite=overwrite)


def check_output(output: Path, *, overwrite: bool) -> None:
    check_target(output, overwrite=overwrite)
    if is_session(output):
        raise InputError(f"{output} is a session, and a session is never replaced.", "Choose another name.")


def _write(document: Document, output: Path, overwrite: bool) -> None:
    module = importlib.import_module(f"core.report.formats.{_FORMATS[output.suffix.lower()]}")
    render: Callable[[Document], bytes] = module.render
    content = render(document)
    with written_whole(output, overwrite=overwrite) as scratch:
        scratch.write_bytes(content)
