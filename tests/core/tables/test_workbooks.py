import zipfile
from datetime import datetime, time, timedelta
from io import BytesIO
from pathlib import Path

import pytest
import xlsxwriter

from core.errors import InputError
from core.tables.formats import workbook as workbook_module
from core.tables.reading import read_file
from tests.support.logger_files import read, signals, times


def xlsx(corner=(0, 0), **sheets):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        forms = {datetime: "yyyy-mm-dd hh:mm:ss", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
        forms = {kind: book.add_format({"num_format": form}) for kind, form in forms.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows, corner[0]):
                for column, cell in enumerate(cells, corner[1]):
                    sheet.write(row, column, cell, forms.get(type(cell)))
    return file.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table")
    )
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Log">'
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def number_cell(value, repeated=1):
    content = f'office:value-type="float" office:value="{value}"'
    return f'<table:table-cell table:number-columns-repeated="{repeated}" {content}/>'


@pytest.mark.parametrize(
    "moments",
    [
        [datetime(2024, 3, 4, 23, 59, 30), datetime(2024, 3, 5), datetime(2024, 3, 5, 0, 1)],
        [time(23, 59, 30), time(0), time(0, 1)],
        [timedelta(0), timedelta(seconds=30), timedelta(seconds=90)],
    ],
)
def test_a_sheet_with_time_cells_numbers_as_text_and_holes(moments):
    rows = [["Rod"], [], ["time", "t1 (°C)", "t2"], *zip(moments, [1.234, "21,5", 22], [1, None, 3], strict=True)]
    table = read(xlsx((2, 1), Log=rows))
    assert signals(table) == {"t1": ("°C", [1.234, 21.5, 22]), "t2": ("", [1, None, 3])}
    assert times(table) == [0, 30, 90]
    assert table.select("t2").number == 4
    assert "line 7" in table.select("t2").warnings[0]


def test_the_first_sheet_with_a_table_is_read_and_the_others_are_named():
    first, second = ([["time", name], *([2 * i, 20 + i] for i in range(5))] for name in "ab")
    content = xlsx(Cover=[["Year", 2024]], First=first, Second=second)
    table = read(content)
    assert list(signals(table)) == ["a"]
    assert table.warnings == ("The sheet 'First' was read; --sheet chooses another: 'Second'.",)
    assert list(signals(read(content, sheet="second"))) == ["b"]


def test_an_export_has_its_marks_on_the_details_sheet():
    details = [["detail", "text"], ["# heatlab simulated"], ['# heatlab parameter material = 1/2" steel, mild']]
    table = read(xlsx(readings=[["time (s)", "t1"], [0, 20]], results=[list(range(20))], details=details))
    assert (table.simulated, dict(table.parameters), table.warnings) == (True, {"material": '1/2" steel, mild'}, ())


def test_a_csv_file_that_landed_in_one_column():
    assert signals(read(xlsx(Log=[["time;T"], ["0;20,5"], ["5;21,5"]]))) == {"T": ("", [20.5, 21.5])}


def test_xls():
    table = read_file(Path(__file__).parents[2] / "fixtures" / "workbooks" / "cooling.xls").table
    assert (signals(table), times(table)) == ({"T": ("°C", [80.125, 75.5, 70])}, [0, 30, 90])


def test_ods():
    rows = "".join(f"<table:table-row>{number_cell(5 * i)}{number_cell(20.5 + i)}</table:table-row>" for i in range(3))
    table = read(ods(rows))
    assert (signals(table), times(table)) == ({"column 2": ("", [20.5, 21.5, 22.5])}, [0, 5, 10])


def test_a_stray_cell_in_the_far_corner_is_refused():
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD20000", 2)
    with pytest.raises(InputError, match="too many cells"):
        read(file.getvalue())


def test_a_cell_repeated_billions_of_times_is_refused():
    with pytest.raises(InputError, match="CSV"):
        read(ods(f'<table:table-row table:number-rows-repeated="1000000">{number_cell(1, 16000)}</table:table-row>'))


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(workbook_module, "LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(xlsx(Log=[[1]]))


def test_a_part_that_is_larger_than_it_claims_is_refused():
    content = bytearray(xlsx(Log=[["time", "T"], [0, 1]]))
    size = content.index(b"PK\x01\x02") + 24
    content[size : size + 4] = (10).to_bytes(4, "little")
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))


@pytest.mark.parametrize(
    "content", [b"PK\x03\x04 and no more", b"\xd0\xcf\x11\xe0" + bytes(600), b"TDSm" + b"\xff" * 60]
)
def test_a_damaged_file_is_named_as_such(content):
    with pytest.raises(InputError, match=r"damaged|no rows"):
        read(content)
