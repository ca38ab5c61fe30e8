"""Rows as a Python script prints them: (1.0, 20.5), [1.0, 20.5], or the bytes of a serial line, b'1.0,20.5\\r\\n'."""

import re

_WRAPPED = re.compile(
    rb"^ *(?:\(([^()\n]*,[^()\n]*)\)|\[([^\[\]\n]*,[^\[\]\n]*)\]|b'([^\n]*?)(?:\\r)?(?:\\n)?'),? *$", re.M
)
_HEAD = 4096


def unwrapped(text: bytes) -> bytes:
    head = text[:_HEAD]
    if 2 * len(_WRAPPED.findall(head)) <= max(2, head.count(b"\n")):
        return text
    return _WRAPPED.sub(lambda row: row[3] or (row[1] or row[2] or b"").replace(b"'", b'"'), text)
