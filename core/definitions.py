"""Reading the TOML files that people write (rigs, exercises, settings), with mistakes pointed out."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import msgspec
from msgspec import inspect

from core.errors import InputError, suggest
from core.quantities import parse_quantity

T = TypeVar("T")
_LARGEST_FILE = 1 << 20
_PLAIN_WORDS = {
    "`str`": "text in quotes",
    "`float`": "a number",
    "`int`": "a whole number",
    "`bool`": "true or false",
    "`array`": "a list in [ ]",
    "`object`": "a table",
}


class Definition(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A table in a TOML file."""


class Amount(float):
    """A number that a file may write with its unit, as in "20 min"."""

    unit: ClassVar[str]


class Seconds(Amount):
    unit = "s"


class Metres(Amount):
    unit = "m"


class Celsius(Amount):
    unit = "°C"


class Kelvin(Amount):
    unit = "K"


class KelvinPerSecond(Amount):
    unit = "K/s"


def _amount(kind: type, written: object) -> Amount:
    if not issubclass(kind, Amount):
        raise NotImplementedError
    if isinstance(written, bool) or not isinstance(written, int | float | str):
        raise TypeError(f'Expected a number, or one with its unit such as "5 {kind.unit}"')
    try:
        amount = kind(parse_quantity(str(written), kind.unit).value)
    except InputError as error:
        raise ValueError(str(error).rstrip(".")) from error
    if amount < 0 and kind in (Seconds, Kelvin, KelvinPerSecond):
        raise ValueError("Expected a value that is not negative")
    return amount


def read_text(path: Path) -> str:
    """A TOML file's text, however Notepad saved it."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise InputError(f"{path} is larger than 1 MiB.", "Check that it is the right file.")
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check its name and permissions.") from error
    except UnicodeError as error:
        raise InputError(f"{path} is not UTF-8 text.", "Save it again with the encoding UTF-8.") from error


def find_text(name_or_file: str, shipped: Path, kind: str) -> tuple[str, str]:
    """The name and text of a definition: a file of the user's, or one that comes with heatlab."""
    path = Path(name_or_file).expanduser()
    names = shipped_names(shipped)
    if name_or_file in names:
        return name_or_file, read_text(shipped / f"{name_or_file}.toml")
    for candidate in (path, Path(f"{path}.toml")):
        if candidate.is_file():
            return candidate.stem, read_text(candidate)
    if path.suffix == ".toml" or len(path.parts) > 1:
        raise InputError(f"The {kind} file {path} does not exist.", f"Check the path, or see `heatlab list {kind}s`.")
    raise InputError(f"There is no {kind} named '{name_or_file}'.", suggest(name_or_file, names))


def shipped_names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.toml"))


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = "Text, and a value with a unit, go in double quotes; a key may appear only once."
        raise InputError(f"{origin} is not valid TOML: {error}.", remedy) from error


def build(kind: type[T], document: Mapping[str, Any], origin: str) -> T:
    """Check `document` against `kind`. A mistake gets `origin`, the key, and the nearest valid spelling."""
    try:
        return msgspec.convert(document, kind, dec_hook=_amount)
    except msgspec.ValidationError as error:
        problem, _, location = str(error).partition(" - at `$")
        path = [int(part) if part.isdigit() else part for part in re.findall(r"\.\.\.|[^.\[\]`]+", location)]
        raise _explained(problem, path, kind, document, origin) from error


def _explained(problem: str, path: list[str | int], kind: type, document: Mapping[str, Any], origin: str) -> InputError:
    place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
    where = f"{origin}, in {place}" if place else origin
    expected = list(_expected_at(inspect.type_info(kind), path, document))
    if unknown := re.search(r"unknown field `(.*)`", problem):
        keys = [field.encode_name for each in expected if isinstance(each, inspect.StructType) for field in each.fields]
        return InputError(f"{where}: the key '{unknown[1]}' is not known.", suggest(unknown[1], keys))
    if missing := re.search(r"missing required field `(.*)`", problem):
        return InputError(f"{where}: the key '{missing[1]}' is missing.", "Add it.")
    if invalid := re.search(r"Invalid (?:enum )?value '(.*)'", problem):
        parents = _expected_at(inspect.type_info(kind), path[:-1], document)
        choices = [str(value) for each in expected if isinstance(each, inspect.LiteralType) for value in each.values]
        choices = choices or [str(each.tag) for each in parents if isinstance(each, inspect.StructType)]
        return InputError(f"{where}: '{invalid[1]}' is not a valid choice.", suggest(invalid[1], choices))
    for technical, plain in _PLAIN_WORDS.items():
        problem = problem.replace(" | null", "").replace(technical, plain)
    cause, _, remedy = problem.partition(". ")
    remedy = remedy or "Correct it"
    return InputError(f"{where}: {cause[:1].lower()}{cause[1:]}.", remedy if remedy.endswith("?") else f"{remedy}.")


def _expected_at(kind: inspect.Type, path: list[str | int], document: Any) -> Iterator[inspect.Type]:
    """The types that the schema allows at `path`, narrowed by each table's own `type` key."""
    if isinstance(kind, inspect.UnionType):
        tag = document.get("type") if isinstance(document, Mapping) else None
        tagged = [each for each in kind.types if isinstance(each, inspect.StructType) and tag and each.tag == tag]
        for each in tagged or kind.types:
            yield from _expected_at(each, path, document)
    elif not path:
        yield kind
    elif isinstance(kind, inspect.StructType):
        for field in kind.fields:
            if field.encode_name == path[0]:
                yield from _expected_at(field.type, path[1:], (document or {}).get(path[0]))
    elif isinstance(kind, inspect.VarTupleType):
        yield from _expected_at(kind.item_type, path[1:], document[path[0]] if document else None)
    elif isinstance(kind, inspect.DictType):
        yield from _expected_at(kind.value_type, path[1:], None)
