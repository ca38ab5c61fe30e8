import base64
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt
from msgspec.structs import replace

from core.evaluation.sessions import evaluate, keep
from core.methods.analysis import analyze
from core.methods.registry import METHOD_NAMES, find_method
from core.report import document as doc
from core.report.composing import analysis_document, session_document
from core.report.formats.typesetting import typeset
from core.report.packing import folded
from core.report.writing import write_report
from core.session import events as ev
from core.session.reader import Session
from core.session.writer import append_events
from core.settings import ReportSettings
from core.tables.reading import read_file
from tests.support import example_session, sessions
from tests.support.sessions import AWKWARD, EXAMPLE
from tests.support.shell import invoke

SECTIONS = [
    *("Task", "Definition and unit", "Equipment", "Principle", "Formulas", "Uncertainty formulas"),
    *("Measured values", "Conditions", "Working", "Results"),
]
OWN_WORDS = [
    ev.Entry(0.0, "name", "Name", AWKWARD, heading=True),
    ev.Note(65.0, f"note {AWKWARD}"),
    ev.Answer(70.0, "Why?", f"answer {AWKWARD}"),
    ev.Answer(71.0, "Conclude.", f"conclusion {AWKWARD}", conclusion=True),
]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def section(path, title):
    return next(each for each in session_document(Session(path), ReportSettings()).sections if each.title == title)


def grids(part):
    groups = [block.grids if isinstance(block, doc.Abreast) else [block] for block in part.blocks]
    return {each.title: each for group in groups for each in group if isinstance(each, doc.Grid)}


def figures(part):
    return [each for block in part.blocks if isinstance(block, doc.Plots) for each in block.figures]


def test_the_example_gives_a_self_contained_report_with_the_printed_figures():
    before = EXAMPLE.read_bytes()
    assert invoke("report", EXAMPLE, "--output", "example.html").returncode == 0
    page = Page("example.html")
    for printed in ("200.598", "0.361", "53.447", "1.351", "57.608", "1.457", "-149.512", "Svoboda", "Mark"):
        assert printed in page.text
    assert re.findall("<h2>(.*)</h2>", Path("example.html").read_text("utf-8"))[:10] == SECTIONS
    assert "script" not in page.tags
    assert {link[:5] if link[0] != "#" else "#" for link in page.links} == {"data:", "#"}
    assert "Simulated" not in page.text
    assert not figures(section(EXAMPLE, "Measured values")), "the source printed no transient"
    assert EXAMPLE.read_bytes() == before


def test_the_example_is_what_its_script_makes():
    example_session.make(Path("again.heatlab"))
    kept, again = Session(EXAMPLE), Session(Path("again.heatlab"))
    np.testing.assert_array_equal(kept.raw()[1], again.raw()[1])
    values = [each.analysis.find("textbook", "conductivity").estimate.value for each in again.ledger.evaluations()]
    assert values == pytest.approx([200.598, 53.447, 57.608], abs=0.001)


def test_an_exercise_has_its_time_plot_budgets_marks_and_room_for_answers():
    path = sessions.cutbar("played.heatlab")
    measured = section(path, "Measured values")
    whole = figures(measured)[0]
    assert {each.name for each in whole.series} == {f"t{number}" for number in range(1, 9)}
    assert max(max(each.x) for each in whole.series) == pytest.approx(Session(path).duration() / 60, abs=0.5)
    key = next(block.text for block in measured.blocks if isinstance(block, doc.Paragraph))
    numbers = [label for label in dict(whole.marks).values() if label.isdigit()]
    assert len(numbers) > 5 and all(f" {number}\u00a0" in key for number in numbers)
    assert [row[0] for row in grids(measured)["Zero offsets in K, added to the readings"].rows] == [
        *("aluminium", "steel", "bronze")
    ]
    budgets = [each for title, each in grids(section(path, "Working")).items() if "budget" in title]
    assert budgets and all(each.title.endswith(f"Largest term: {each.rows[0][0]}") for each in budgets)
    results = grids(section(path, "Results"))["Conductivity in W/(m K)"]
    steel = dict(zip(results.header, results.rows[1], strict=True))
    assert "unsettled" in steel["textbook"] and "forecast" in steel["recommended"]
    assert steel["handbook"].startswith("50: agrees")
    assert [type(block) for block in section(path, "Conclusion").blocks] == [doc.Paragraph, doc.Ruled]


def test_users_words_stay_text_in_html():
    write_report(sessions.sphere("s.heatlab", OWN_WORDS, simulated=True), Path("r.html"))
    page = Page("r.html")
    assert all(f"{kind}{AWKWARD}" in page.text for kind in ("Name", "note ", "answer ", "conclusion "))
    assert "b" not in page.tags
    assert doc.SIMULATED in page.text


def test_markdown_escapes_them_and_carries_its_plots():
    path = sessions.made("s.heatlab", ["t"], OWN_WORDS, rows=sessions.warming()[10:], simulated=True)
    write_report(path, Path("r.md"))
    text = Path("r.md").read_text("utf-8")
    Path("rendered.html").write_text(MarkdownIt("commonmark").enable("table").render(text), encoding="utf-8")
    page = Page("rendered.html")
    assert all(f"{kind} {AWKWARD}" in page.text for kind in ("note", "answer", "conclusion"))
    assert doc.SIMULATED in page.text and "b" not in page.tags
    assert [base64.b64decode(link.partition(",")[2])[:4] for link in page.links] == [b"\x89PNG"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_pdf_keeps_accents_and_takes_an_answer_longer_than_a_page():
    long = [ev.Answer(72.0, "More?", "word " * 3000), ev.Alarm(3.0, "very hot " * 2000)]
    write_report(sessions.sphere("s.heatlab", [*OWN_WORDS, *long], simulated=True), Path("r.pdf"))
    text = subprocess.run(["pdftotext", "-enc", "UTF-8", "r.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    assert f"conclusion {AWKWARD}" in text
    assert text.count("word") == 3000
    assert all("Simulated data" in page for page in text.split("\f")[:-1])


def test_the_settings_give_heading_titles_and_decimal_sign(monkeypatch):
    settings = '[report]\nheading = "Ústav 2.1"\ndecimal_sign = ","\n[report.titles]\nresults = "Výsledky"'
    Path("lab.toml").write_text(settings, encoding="utf-8")
    monkeypatch.setenv("HEATLAB_SETTINGS", "lab.toml")
    write_report(sessions.sphere("s.heatlab", OWN_WORDS), Path("r.html"))
    text = Page("r.html").text
    assert "Ústav 2.1" in text and "Výsledky" in text and f"note {AWKWARD}" in text
    assert "0,25" in text and "0.25" not in text


@pytest.mark.parametrize(
    ("text", "expected"), [("1.5 ± 0.25.", "1,5 ± 0,25."), ("(1.2e-4)", "(1,2e-4)"), ("0.1.0", None), ("run1.2", None)]
)
def test_only_decimal_points_become_commas(text, expected):
    assert doc.with_sign(text, ",") == (expected or text)


def test_a_recording_with_no_result_reports_its_range_gaps_and_alarms():
    rows = sessions.warming()[10:]
    events = [ev.GapOpened(500.0, "daq", "unplugged"), ev.GapClosed(700.0, "daq"), ev.Alarm(900.0, "Too hot")]
    path = sessions.made("s.heatlab", ["t"], events, rows=rows[(rows[:, 0] <= 500) | (rows[:, 0] >= 700)])
    measured = section(path, "Measured values")
    assert [float(cell) for cell in grids(measured)["Readings"].rows[0][4:6]] == pytest.approx([20, 60], abs=0.05)
    before, after = figures(measured)[0].series
    assert (60 * before.x[-1], 60 * after.x[0]) == pytest.approx((500, 700))
    conditions = section(path, "Conditions")
    assert conditions.blocks[0].rows == (("8:20", "Gap of 3 min in daq: unplugged"), ("15:00", "Alarm: Too hot"))
    assert "not been closed" in conditions.blocks[1].text


def test_a_change_in_mid_wait_and_a_seeds_unknown_samples_are_pointed_out():
    path = sessions.cutbar("s.heatlab", seed=7)
    assert not any("Alarms" in title for title in grids(section(path, "Conditions")))
    append_events(path, [ev.Changed(600.0, "heater off")])
    listed = grids(section(path, "Conditions"))["Alarms, gaps and shortened waits"]
    assert listed.rows == (("10:00", "Changed during a wait: heater off"),)
    assert "seed, 7, draws unknown samples" in section(path, "Results").blocks[-1].text


def test_earlier_results_and_own_values_are_reported():
    path = sessions.sphere("s.heatlab", [ev.OwnValueGiven(2.0, "sand", "conductivity", "250", "Millimetres?")])
    session = Session(path)
    again = replace(session.ledger.last(ev.Evaluated).request, parameters={"hot": "45"})
    keep(session, again, evaluate(session, again))
    main, own, earlier = grids(section(path, "Results")).values()
    assert main.rows[0][main.header.index("textbook")].startswith("0.50")
    assert own.rows == (("sand", "conductivity", "250", "Millimetres?"),)
    assert [(row[1], row[-1][:4]) for row in earlier.rows] == [("earlier", "0.25"), ("reported", "0.50")]


def test_many_runs_are_all_in_the_results_but_worked_through_once(published):
    table = read_file(published / "cutbar-steel.csv").table
    parts = analysis_document([analyze("comparative", table)], table, "steel.csv", ReportSettings()).sections
    by_title = {each.title: each for each in parts}
    results = grids(by_title["Results"])["Conductivity in W/(m K)"]
    assert len(results.rows) == 18 and "all runs" in results.rows[0][0]
    assert "other 16 were" in by_title["Working"].blocks[0].text
    assert [title.split()[5] for title in grids(by_title["Working"]) if "budget" in title] == [
        "(campaign).",
        "(model).",
    ]
    plots = " ".join(each.title + each.x_label for each in figures(by_title["Working"])).lower()
    assert all(word in plots for word in ("position", "residuals", "power"))


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_every_formula_can_be_typeset(method):
    theory = find_method(method).theory
    assert [each.label for each in (*theory.formulas, *theory.uncertainty_formulas) if not typeset(each.math)] == []


def test_a_formula_breaks_only_outside_braces_and_a_faulty_one_gives_way_to_its_text():
    assert len(typeset(r"a = \sum_{i=1} b = c")) == 3
    assert typeset(r"\nosuch{") == ()


def test_a_folded_table_loses_no_row():
    rows = tuple((str(number), "x") for number in range(25))
    grid = folded(doc.Grid("", ("n", "v"), rows))
    assert len(grid.rows) == 9
    assert tuple(row[first : first + 2] for first in (0, *grid.folds) for row in grid.rows if row[first]) == rows


@pytest.mark.parametrize(
    ("output", "said"), [("r.docx", ".html, .md or .pdf"), ("taken.html", "--force"), ("none/r.html", "does not exist")]
)
def test_a_wrong_target_is_refused_and_nothing_is_touched(output, said):
    Path("taken.html").write_text("mine")
    refused = invoke("report", EXAMPLE, "--output", output)
    assert refused.returncode == 2 and said in refused.stderr
    assert [each.name for each in Path().iterdir()] == ["taken.html"] and Path("taken.html").read_text() == "mine"
