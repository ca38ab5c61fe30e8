"""Any text file as UTF-8 with plain line ends."""

import codecs
import re

import numpy as np

from core.errors import InputError
from core.tables.draft import Draft, shown
from core.tables.limits import check_lines

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_ALPHABETS = {
    "Windows-1252": ("äöüß", "àâçéèêëîïôùûœ", "áéíóúñü", "ãõáâàçéêíóôú", "åäöæø", "àèéìòù"),
    "Windows-1250": ("áčďéěíňóřšťúůýž", "ąćęłńóśźż", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
}
# Czech č, ě and ř have the bytes of è, ì and ø. These spellings are not found in the Western languages.
_CENTRAL = re.compile(r"(?i)\bč[a-zíá]|ě[a-zřžš]|[íý]|ř[eií]|[aiou]č|č[aiou]")
_CYRILLIC = re.compile(rb"[\xc0-\xff][\xe0-\xff]{3}")
_NOT_CYRILLIC = re.compile(rb"[\x80-\xa7\xb1-\xb7][\xa1-\xff]|[a-z][\xe0-\xff]")
_SCREEN_CODES = re.compile(rb"\x1b\[[0-9;?]{0,20}[A-Za-z]|\x1a")
_SAMPLE = 1 << 16


def as_utf8(content: bytes, encoding: str | None, draft: Draft) -> bytes:
    """Plain UTF-8 is passed on as it is, so that a large file is not copied."""
    text = _transcoded(content, encoding, draft).removeprefix(codecs.BOM_UTF8)
    head = text[:4096].replace(b"\x00", b"")
    if len(re.findall(rb"[\x01-\x08\x0e-\x1a\x1c-\x1f]", head)) > max(8, len(head) // 20):
        raise InputError("The file is not a table of text.", "Export the readings as CSV or xlsx.")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n") if b"\r\r\n" in head else text
        text = _plain_line_ends(text)
    if b"\x00" in text:  # padding, as a power cut leaves it on a memory card
        text = re.sub(rb"\x00+", b" ", text)
    if b"\x1b" in text or b"\x1a" in text:
        text = _SCREEN_CODES.sub(b"", text)
    check_lines(text)
    return text


def _plain_line_ends(text: bytes) -> bytes:
    """Deleting a byte is much quicker than replacing a pair, and right if every CR is followed by LF."""
    codes = np.frombuffer(text, np.uint8)
    pieces = (codes[start : start + _SAMPLE + 1] for start in range(0, len(codes), _SAMPLE))
    if text.endswith(b"\r") or any(np.any((piece[:-1] == ord("\r")) & (piece[1:] != ord("\n"))) for piece in pieces):
        return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.replace(b"\r", b"")


def _transcoded(content: bytes, encoding: str | None, draft: Draft) -> bytes:
    if encoding := encoding or _wide_encoding(content):
        draft.details["Encoding"] = encoding
        try:
            return content.decode(encoding, "replace").encode(errors="replace")
        except (LookupError, ValueError) as error:
            raise InputError(f"'{encoding}' is not an encoding.", "Use one such as utf-8 or cp1250.") from error
    marked = content.startswith(codecs.BOM_UTF8)
    draft.details["Encoding"] = "UTF-8 with a byte-order mark" if marked else "UTF-8"
    if content.isascii() or _is_utf8(content):
        return content
    sample = b"\n".join(_unusual_lines(content))
    letters = sample.decode(errors="replace")
    strays = letters.count("\ufffd")
    if marked or (strays <= sum(not each.isascii() for each in letters) // 2 and _is_mostly_latin(letters)):
        draft.details["Encoding"] += ", with some bytes of Windows-1252"
        escaped = content.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda stray: _western(ord(stray[0]) - 0xDC00), escaped).encode()
    draft.details["Encoding"] = encoding = _code_page(sample)
    text = content.decode(encoding, "replace")
    if doubtful := _word_that_differs(sample, encoding):
        draft.warnings.append(
            f"The file does not state its encoding, and was read as {encoding}: '{shown(doubtful)}'. "
            "If that is misspelt, give --encoding."
        )
    return text.encode(errors="replace")


def _western(byte: int) -> str:
    return bytes([byte]).decode("cp1252", "replace")


def _is_mostly_latin(letters: str) -> bool:
    """Bytes of Asian code pages often pass for UTF-8 by chance, but then as rare scripts."""
    return not re.search("[\u0250-\u02d9\u0460-\u1fff]", letters)


def _wide_encoding(content: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    head = content[:1024]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.05 * len(head):
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return None


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _SAMPLE):
            decoder.decode(content[start : start + _SAMPLE], final=start + _SAMPLE >= len(content))
    except UnicodeDecodeError:
        return False
    return True


def _unusual_lines(content: bytes) -> list[bytes]:
    """Some of the lines that are not ASCII: the digits of the others tell nothing of the encoding."""
    found: list[bytes] = []
    for start in range(0, len(content), _SAMPLE):
        if not (chunk := content[start : start + _SAMPLE]).isascii():
            found += dict.fromkeys(line[:1000] for line in chunk.splitlines() if not line.isascii())
        if len(found) >= 50:
            break
    return found[:50]


def _code_page(sample: bytes) -> str:
    if _CYRILLIC.search(sample) and not _NOT_CYRILLIC.search(sample):
        return "Windows-1251"
    if re.search(rb"[\x80-\xff]{4}|\xa1\xe6|\x81\x8e", sample) and _misfits(sample, "Windows-1250"):
        from charset_normalizer import from_bytes

        unusual = b" ".join(word for word in re.split(rb"[,;\t\n]", sample) if not word.isascii())
        if best := from_bytes(unusual, cp_isolation=["cp1251", "cp1253", "gb18030", "cp932", "cp949", "big5"]).best():
            return best.encoding
    western, central = _misfits(sample, "Windows-1252"), _misfits(sample, "Windows-1250")
    if western == central and sample.decode("cp1250", "replace") != sample.decode("cp1252", "replace"):
        central -= bool(_CENTRAL.search(sample.decode("cp1250", "replace")))
    return "Windows-1250" if central < western else "Windows-1252"


def _misfits(sample: bytes, encoding: str) -> int:
    """How many characters are foreign to the language that suits the text best."""
    text = re.sub(r"[²³](?![a-z])", "", sample.decode(encoding, "replace").lower())
    unusual = {each for each in text if not each.isascii()} - set("°µ±º·×–—„“”‘’…€\xa0")
    return min(len(unusual - set(alphabet)) for alphabet in _ALPHABETS[encoding])


def _word_that_differs(sample: bytes, encoding: str) -> str:
    """A word that the other likely code page spells otherwise, unless the evidence for this one is plain."""
    other = "Windows-1250" if encoding == "Windows-1252" else "Windows-1252"
    if encoding in _ALPHABETS and _misfits(sample, encoding) == 0 < _misfits(sample, other):
        return ""
    if (
        encoding == "Windows-1250"
        and not _misfits(sample, encoding)
        and _CENTRAL.search(sample.decode(encoding, "replace"))
    ):
        return ""
    spellings = ((word.decode(encoding, "replace"), word.decode(other, "replace")) for word in sample.split())
    word = next((ours for ours, theirs in spellings if ours != theirs), "")
    return next((part for part in re.split("[,;]", word) if not part.isascii()), "")
