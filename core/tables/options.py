"""What a user can say about a file where the file itself leaves doubt."""

from msgspec import Struct

DECIMAL_SIGNS = {"point": ".", "comma": ","}


class ReadOptions(Struct, frozen=True, omit_defaults=True):
    """Each field is the flag of the same name. None leaves the matter to the file."""

    time: str | None = None  # a column's name or number, or "none" for a table that is no log
    interval: float | None = None  # seconds from row to row
    time_unit: str | None = None
    unit: tuple[str, ...] | None = None  # each COL=UNIT, or a bare unit for every sensor that states none
    date_order: str | None = None  # dmy, mdy or ymd
    decimal: str | None = None  # point or comma
    separator: str | None = None  # tab, space, comma, semicolon, or the character itself
    encoding: str | None = None
    header: int | None = None  # the line of the names, counted from 1, or 0 for none
    sheet: str | None = None  # a workbook's sheet or a .tdms group, by name or number


AS_WRITTEN = ReadOptions()
