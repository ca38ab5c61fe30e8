"""Past sessions as lines of a list."""

from core.evaluation.merging import standing
from core.report.dates import date_of
from core.session.events import Note
from core.session.summary import Summary, summaries
from core.settings import load_settings
from tui.layout.results import with_marks
from tui.screens.home.choices import Offer

HEADER = ("date", "session", "student", "")


def past_sessions() -> tuple[list[Offer], str]:
    """Newest first, each with its path as its key; and a sentence on where they are, and on any that do not open."""
    folder = load_settings().session_folder
    found, problems = summaries(folder)
    place = f"{'In' if found else 'There is no session in'} {folder.resolve()}."
    others = f" ({len(problems) - 1} more do not open.)" if len(problems) > 1 else ""
    return [_offer(each) for each in found], f"{problems[0]}{others}" if problems else place


def _offer(summary: Summary) -> Offer:
    about, ledger = summary.about, summary.ledger
    heading = [each.text for each in ledger.heading().values()]
    states = ["simulated"] * about.simulated + ["unfinished"] * (ledger.ending is None)
    results = [
        f"{result.run}: " * (result.run != "1") + with_marks(result)
        for each in standing(ledger.evaluations())
        for result in each.analysis.main_results()[:1]
    ]
    words = [about.title, *results, *heading[1:], about.rig, *(each.text for each in ledger.all(Note))]
    cells = (date_of(about.created), summary.path.stem, heading[0] if heading else "", ", ".join(states))
    return Offer(str(summary.path), cells, "; ".join(word for word in words if word))
