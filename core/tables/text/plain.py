"""The quick way through a block of lines in which every cell is a plain number."""

import struct

import msgspec
import numpy as np

from core.arrays import Floats
from core.tables.text.splitting import count_lines

_NUMBERS = msgspec.json.Decoder(list[float])
_ROW_END = -70707
_LONG_CELL = 21  # bytes; with so many digits the JSON parser can be the slower


def plain_numbers(block: bytes, separator: str, decimal: str, width: int) -> Floats | None:
    """A row for each line, or None on any doubt."""
    own, foreign = separator.encode(), b"." if decimal == "," else b","
    if len(own) > 1 or (foreign != own and foreign in block) or (decimal == separator):
        return None
    block = block if block.endswith(b"\n") else block + b"\n"
    if block.endswith(own + b"\n"):
        block = block.replace(own + b"\n", b"\n")
    if separator == " ":
        block = b" ".join(block.replace(b"\n", b" \x00 ").split()).replace(b" \x00", b"\n").replace(b"\n ", b"\n")
    if separator != ",":
        block = block.translate(bytes.maketrans(own + b",", b",."))
    shape = count_lines(block), width
    rows = _as_json(block, shape) if len(block) < _LONG_CELL * shape[0] * width else None
    return _with_numpy(block, shape) if rows is None else rows


def _as_json(block: bytes, shape: tuple[int, int]) -> Floats | None:
    """A third faster than numpy, but it knows no +1, .5 or nan. A mark after each row shows their widths."""
    try:
        numbers = _NUMBERS.decode(b"[%b]" % block.replace(b"\n", b",%d," % _ROW_END)[:-1])
    except msgspec.DecodeError:
        return None
    if len(numbers) != shape[0] * (shape[1] + 1):
        return None
    rows = np.frombuffer(struct.pack(f"{len(numbers)}d", *numbers)).reshape(shape[0], -1)
    return rows[:, :-1] if (rows[:, -1] == _ROW_END).all() else None


def _with_numpy(block: bytes, shape: tuple[int, int]) -> Floats | None:
    if not block.isascii() or not block[: block.index(b"\n")].strip():
        return None
    try:
        rows = np.loadtxt(block.decode().split("\n"), delimiter=",", comments=None, ndmin=2)
    except ValueError:
        return None
    return rows if rows.shape == shape and not np.isnan(rows).all(axis=1).any() else None
