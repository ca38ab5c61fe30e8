"""The cells that name a row's run or sample."""

import re
import unicodedata
from collections import Counter

from core.tables.draft import Draft, Field, shown


def tidy_labels(field: Field, draft: Draft) -> list[str]:
    """Run 1.0 is run 1. Rows are pooled by sample, so `Steel` and `steel.` must not become two."""
    counts = Counter(field.text or ())
    tidied = {label: re.sub(r"^(\d+)[.,]0$", r"\1", label) for label in counts}
    if any(re.fullmatch(r"\d+[.,]\d+", label) for label in tidied.values()):  # runs 1.0, 1.1, 1.2
        tidied = {label: label for label in counts}
    if field.name.casefold() == "sample":
        usual: dict[str, str] = {}
        for label, _ in counts.most_common():
            key = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
            if (spelling := usual.setdefault(key, label)) != label and len(draft.warnings) < 10:
                draft.warnings.append(f"The sample '{shown(label)}' was taken to be '{shown(spelling)}'.")
            tidied[label] = tidied[spelling]
    return [tidied[label] for label in field.text or ()]
