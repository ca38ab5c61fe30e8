"""Choosing among the tables of a file that holds several."""

from collections.abc import Mapping

from core.errors import InputError, suggest
from core.tables.draft import Draft, shown
from core.tables.text.layout import no_readings

_FEWEST_NUMBERS = 8  # fewer are a cover page, if anything else has more


def choose_sheet(numbers: Mapping[str, int], wanted: str | None, noun: str, draft: Draft) -> str:
    """The one that the user names, else the first with a table. `numbers` says how many numbers each holds."""
    names = list(numbers)
    if wanted is not None:
        by_reference = {str(place): name for place, name in enumerate(names, 1)}
        by_reference |= {name.casefold(): name for name in names}
        if (chosen := by_reference.get(wanted.casefold())) is None:
            raise InputError(f"There is no {noun} '{wanted}'.", suggest(wanted, names))
    elif any(numbers.values()):
        tables = [name for name in names if numbers[name] >= min(_FEWEST_NUMBERS, max(numbers.values()))]
        chosen, others = tables[0], ", ".join(f"'{shown(name)}'" for name in tables[1:9])
        if others:
            draft.warnings.append(f"The {noun} '{shown(chosen)}' was read; --sheet chooses another: {others}.")
    else:
        raise no_readings()
    if not numbers[chosen]:
        raise InputError(f"The {noun} '{chosen}' holds no numbers.", "Choose another with --sheet.")
    draft.details[noun.capitalize()] = chosen
    return chosen
