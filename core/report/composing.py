"""Putting a report together, in the order that a lab course asks for."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from core.evaluation.merging import standing
from core.evaluation.sessions import whole_table
from core.methods.frame.spec import Method
from core.methods.registry import METHOD_NAMES, find_method
from core.report.content import outcomes, readings, record, theory, working
from core.report.dates import date_of
from core.report.document import Block, Bullets, Document, Paragraph, Ruled, Section, Verbatim, finished
from core.report.packing import packed
from core.report.timeline import Timeline
from core.results import Analysis
from core.session.ledger import Ledger
from core.session.reader import Session
from core.settings import ReportSettings
from core.table import Table
from core.version import VERSION

# Blocks by the name of their section in the settings.
Parts = Mapping[str, Iterable[Block]]


def session_document(session: Session, settings: ReportSettings) -> Document:
    ledger, about, exercise = session.ledger, session.about, session.exercise
    analyses = [each.analysis for each in standing(ledger.evaluations())]
    methods = _methods(analyses)
    table = whole_table(session) if session.rig is None or not _lists_readings(analyses) else Table()
    plots = readings.time_plots(Timeline(table, session))
    tasks = [exercise.task] if exercise and exercise.task else [each.summary for each in methods]
    own: Parts = {
        "task": map(Paragraph, tasks),
        "equipment": _equipment(session),
        "measured_values": [
            *plots,
            *(record.steps(ledger) if plots else []),
            *([] if _lists_readings(analyses) else readings.overview(table)),
            *record.entries(ledger),
            *record.offsets(ledger),
            *record.switchings(ledger),
        ],
        "conditions": record.incidents(session),
    }
    conclusion = list(record.answers(session, conclusion=True))
    remarks = [*record.unknown_samples(session), *record.own_values(ledger), *record.earlier_results(ledger)]
    closing: Parts = {
        "conditions": [] if analyses else [Paragraph(text, "warning") for text in table.all_warnings()],
        "results": remarks if analyses else _no_results(session),
        "questions": record.answers(session, conclusion=False),
        "notes": record.notes(ledger),
        "conclusion": conclusion or [Ruled(7)],
    }
    sections = _sections(settings, own, _evaluated(analyses, exercise.source if exercise else ""), closing)
    seed = "" if about.seed is None else f", seed {about.seed}"
    origin = f"the session {session.path.name} ({about.identity}{seed})"
    heading = record.heading(ledger, date_of(about.created))
    return _document(settings, about.title, heading, sections, origin, about.simulated or table.simulated)


def analysis_document(analyses: Sequence[Analysis], table: Table, source: str, settings: ReportSettings) -> Document:
    methods, name = _methods(analyses), PurePath(source).name
    origin: list[Block] = [Paragraph(Verbatim(f"The readings are from {name}."))] if len(table) else []
    overview = [] if _lists_readings(analyses) else readings.overview(table)
    own: Parts = {
        "task": [Paragraph(each.summary) for each in methods],
        "equipment": [*origin, Ruled(2)],
        "measured_values": [*readings.time_plots(Timeline(table)), *overview],
    }
    sections = _sections(settings, own, _evaluated(analyses, ""), {"conclusion": [Ruled(7)]})
    title = "; ".join(each.title for each in methods)
    simulated = table.simulated or any(each.simulated for each in analyses)
    return _document(settings, title, record.heading(Ledger(), ""), sections, name or "typed values", simulated)


def _evaluated(analyses: Sequence[Analysis], exercise_source: str) -> Parts:
    methods = _methods(analyses)
    if not analyses:
        return {}
    listed = working.measured(analyses)
    checked: list[Block] = [*working.conditions(analyses), *outcomes.warnings(analyses)]
    return {
        "definition": theory.definitions(methods),
        "principle": [*theory.principles(methods), *theory.sources(methods, exercise_source)],
        "formulas": theory.formulas(methods),
        "uncertainty_formulas": theory.formulas(methods, of_uncertainty=True),
        "measured_values": [*working.parameters(analyses, methods), *listed],
        "conditions": checked or [Paragraph("The evaluation gave no warning.")],
        "working": working.calculation(analyses),
        "results": outcomes.results(analyses),
    }


def _sections(settings: ReportSettings, *parts: Parts) -> tuple[Section, ...]:
    names = settings.titles.__struct_fields__
    blocks = {name: tuple(packed(block for each in parts for block in each.get(name, ()))) for name in names}
    return tuple(Section(Verbatim(getattr(settings.titles, name)), blocks[name]) for name in names if blocks[name])


def _document(
    settings: ReportSettings,
    title: str,
    heading: tuple[tuple[str, str], ...],
    sections: tuple[Section, ...],
    origin: str,
    simulated: bool,
) -> Document:
    footer = Verbatim(f"Written by heatlab {VERSION} from {origin}.")
    institution = Verbatim(settings.heading)
    return finished(Document(institution, Verbatim(title), heading, sections, footer, simulated, settings.decimal_sign))


def _methods(analyses: Sequence[Analysis]) -> list[Method]:
    """A session from a later heatlab may name one that this one lacks; its results are reported all the same."""
    return [find_method(name) for name in dict.fromkeys(each.method for each in analyses) if name in METHOD_NAMES]


def _lists_readings(analyses: Sequence[Analysis]) -> bool:
    return any(listing.measured for analysis in analyses for listing in analysis.listings)


def _equipment(session: Session) -> list[Block]:
    blocks: list[Block] = []
    if session.exercise and session.exercise.equipment:
        blocks.append(Bullets(session.exercise.equipment))
    if session.rig:
        blocks.append(Paragraph(f"Rig: {session.rig.title}. {session.rig.description}".strip()))
    if session.about.original:
        blocks.append(Paragraph(Verbatim(f"The readings are from {session.about.original}.")))
    return blocks


def _no_results(session: Session) -> list[Block]:
    command = f"heatlab analyze METHOD {session.path.name} --report FILE"
    return [Paragraph(Verbatim(f"Nothing has been evaluated in this session. For a report with results: {command}"))]
