import csv
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from core.session import events as ev
from core.session.reader import Session
from core.tables.reading import read_file
from tests.support import sessions
from tests.support.sessions import AWKWARD, EXAMPLE
from tests.support.shell import invoke


def done(*arguments):
    finished = invoke(*arguments)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def results(*arguments):
    return json.loads(done("analyze", *arguments, "--json"))["results"]


def test_an_exercise_read_back_gives_the_same_results_run_by_run():
    path = sessions.cutbar("s.heatlab")
    expected = results("comparative", path)
    assert {each["run"] for each in expected} == {"steel", "bronze"}
    done("export", path, "--output", "all.csv", "--semicolons")
    assert results("comparative", "all.csv") == expected
    done("export", path, "--output", "steel.csv", "--run", "steel")
    assert results("comparative", "steel.csv") == [each for each in expected if each["run"] == "steel"]
    assert read_file("steel.csv").table.simulated
    assert len(read_file("steel.csv").table) < len(read_file("all.csv").table) / 2


@pytest.mark.parametrize("output", ["e.csv", "e.xlsx"])
def test_the_example_read_back_gives_the_printed_values(output):
    done("export", EXAMPLE, "--output", output)
    found = [each["value"] for each in results("comparative", output) if each["evaluation"] == "textbook"]
    assert found == pytest.approx([53.447, 57.608], abs=0.001)


def test_a_recording_keeps_every_digit_its_gaps_and_the_moment_of_switching_on():
    rows = sessions.warming() + np.array([100.0, 0.0])
    events = [ev.Switched(100.0, True), ev.GapOpened(1000.0, "eye", "lost"), ev.GapClosed(1004.0, "eye")]
    path = sessions.made("s.heatlab", ["=t"], events, rows=rows)
    done("export", path, "--output", "e.csv")
    table = read_file("e.csv").table
    np.testing.assert_array_equal(np.column_stack([table.time, table.find("=t").values]), rows)
    assert table.gaps == ((1000.0, 1004.0),) and not table.find("=t raw").is_signal
    assert results("settling", "e.csv") == results("settling", path)


@pytest.mark.parametrize("separator", [",", ";"])
def test_no_cell_of_a_csv_is_a_formula(separator):
    events = [ev.Note(1.0, AWKWARD), ev.Entry(1.0, "sample", "Sample", '=1+1,@x;-2+3,"+4'), ev.Note(2.0, 'a,"=b')]
    path = sessions.made("s.heatlab", ["=t", "@u"], events, rows=[[1, 2, -3], [2, 2, -3]])
    done("export", path, "--output", "e.csv", *["--semicolons"] * (separator == ";"))
    with Path("e.csv").open(encoding="utf-8-sig", newline="") as file:
        *above, first, _ = csv.reader(file, delimiter=separator)
    assert [cell for row in above for cell in row if cell.strip().startswith(tuple("=+-@"))] == []
    assert above[-1][:2] == ["time (s)", "'=t (°C)"] and first[2] == ("-3,0" if separator == ";" else "-3.0")
    assert json.loads(read_file("e.csv").table.events[0])["text"] == events[1].text


def test_a_workbook_has_its_sheets_numbers_and_no_formula():
    done("export", sessions.sphere("s.heatlab", [ev.Note(1.0, AWKWARD)], simulated=True), "--output", "e.xlsx")
    with Path("e.xlsx").open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    assert book.sheet_names == ["readings", "results", "budget", "details"]
    readings, found, budget, details = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    assert readings[0][:2] == ["time (s)", "hot (°C)"] and readings[1][:3] == [1, 70, 20]
    assert next(row[5] for row in found if row[2] == "textbook") == pytest.approx(0.25)
    assert sum(row[-1] for row in budget if row[2:4] == ["model", "conductivity"]) == pytest.approx(1)
    assert ["Note at 0:01", AWKWARD] in details and ["# heatlab simulated", ""] in details
    with zipfile.ZipFile("e.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_json_is_strict_and_has_units_raw_readings_and_results():
    done("export", EXAMPLE, "--output", "e.json")
    data = json.loads(Path("e.json").read_text("utf-8"), parse_constant=pytest.fail)
    columns = {each["name"]: each for each in data["columns"]}
    assert (columns["t5"]["unit"], columns["t5"]["values"]) == ("°C", [None, 30, 30.5]) and "t5 raw" in columns
    assert [each["method"] for each in data["analyses"]] == ["absolute", "comparative", "comparative"]


def test_an_import_keeps_its_bytes_and_how_to_read_them():
    content = "T [°C];poznámka\r\n20,5;=1+1\r\n21,5;žár\r\n22,5;\r\n".encode("cp1250")
    Path("log.txt").write_bytes(content)
    done("import", "log.txt", "--session", "s.heatlab", "--interval", "30", "--encoding", "cp1250")
    session = Session(Path("s.heatlab"))
    assert session.about.original == "log.txt" and session.ledger.ending
    done("export", "s.heatlab", "--original", "--output", "back.txt")
    assert Path("back.txt").read_bytes() == content
    done("export", "s.heatlab", "--output", "e.csv")
    table = read_file("e.csv").table
    assert table.time.tolist() == [0, 30, 60] and table.find("T").values.tolist() == [20.5, 21.5, 22.5]
    assert table.find("poznámka").text[:2] == ("=1+1", "žár")
    done("report", "s.heatlab")
    assert "22.5" in Path("s.html").read_text("utf-8")


@pytest.mark.parametrize("output", ["e.csv", "e.xlsx"])
def test_an_imported_logs_own_clock_and_flags_do_not_come_back_as_sensors(output):
    rows = sessions.warming()[10:, 1]
    Path("log.csv").write_text("t (min),Alarm,T\n" + "".join(f"{n / 4},{n % 2},{t:.2f}\n" for n, t in enumerate(rows)))
    done("import", "log.csv", "--session", "log.heatlab")
    done("export", "log.heatlab", "--output", output)
    assert results("settling", output) == results("settling", "log.csv") == results("settling", output, "--column", 3)


def test_a_doubt_about_an_imported_file_is_not_exported_as_a_certainty():
    Path("log.csv").write_text("time,T\n" + "".join(f"{2000 * n},{20 + n}.5\n" for n in range(12)))
    done("import", "log.csv", "--session", "log.heatlab")
    refused = invoke("export", "log.heatlab", "--output", "e.csv")
    assert refused.returncode == 2 and "--time-unit ms" in refused.stderr


def test_imported_steady_states_read_back_with_their_uncertainties():
    Path("t.csv").write_text("run,power,hot,cold\n1,6.28±0.5,70,20\n2,12.5±0.1,120,20.5\n", encoding="utf-8")
    done("import", "t.csv", "--session", "s.heatlab")
    done("export", "s.heatlab", "--output", "e.csv", "--semicolons")
    sizes = ("--set", "inner_radius=20mm", "--set", "outer_radius=40mm")
    assert results("sphere", "e.csv", *sizes) == results("sphere", "t.csv", *sizes)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["export", EXAMPLE, "--output", "e.txt"], ".csv, .xlsx or .json"),
        (["export", EXAMPLE, "--output", "e.xlsx", "--semicolons"], "for CSV only"),
        (["export", EXAMPLE, "--output", "e.csv", "--run", "stel"], "Did you mean 'steel'"),
        (["export", EXAMPLE, "--output", "e.csv", "--original"], "was not imported"),
        (["export", EXAMPLE, "--output", "mine.csv"], "--force"),
        (["export", EXAMPLE, "--output", "kept.heatlab", "--original", "--force"], "never replaced"),
        (["export", "mine.csv", "--output", "e.csv"], "not a heatlab session"),
        (["import", "mine.csv", "--session", "kept.heatlab"], "already exists"),
        (["import", "mine.csv", "--session", "new.heatlab"], "empty"),
        (["import", "kept.heatlab", "--session", "new.heatlab"], "a session already"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(arguments, said):
    before = {"mine.csv": b"", "kept.heatlab": EXAMPLE.read_bytes()}
    before["mine.csv"] = b"" if arguments[0] == "import" else b"time,t\n" + b"1,2\n" * 50
    for name, content in before.items():
        Path(name).write_bytes(content)
    refused = invoke(*arguments)
    assert refused.returncode == 2 and said in refused.stderr
    assert {each.name: each.read_bytes() for each in Path().iterdir()} == before


def test_a_changed_event_line_is_refused_rather_than_ignored():
    done("export", EXAMPLE, "--output", "e.csv")
    Path("e.csv").write_bytes(Path("e.csv").read_bytes().replace(b'"request":{', b'"request":'))
    refused = invoke("analyze", "comparative", "e.csv")
    assert refused.returncode == 2 and "Export it again" in refused.stderr
