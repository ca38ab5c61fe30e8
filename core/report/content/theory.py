"""What a report says of its methods, whatever the readings."""

from collections.abc import Sequence

from core.methods.frame.spec import Formula, Method
from core.report.document import Block, Equation, Equations, Paragraph, Subheading, Verbatim


def definitions(methods: Sequence[Method]) -> list[Block]:
    return [Paragraph(text) for text in dict.fromkeys(each.theory.definition for each in methods)]


def principles(methods: Sequence[Method]) -> list[Block]:
    named = len(methods) > 1
    return [Paragraph(f"{each.title}. " * named + each.theory.principle) for each in methods]


def formulas(methods: Sequence[Method], *, of_uncertainty: bool = False) -> list[Block]:
    """A formula that two methods share is given once."""
    blocks: list[Block] = []
    seen: set[Formula] = set()
    for method in methods:
        own = method.theory.uncertainty_formulas if of_uncertainty else method.theory.formulas
        if fresh := [each for each in own if each not in seen]:
            blocks += [Subheading(method.title)] if len(methods) > 1 else []
            blocks.append(Equations(tuple(Equation(each.label, each.text, each.math) for each in fresh)))
        seen.update(own)
    return blocks


def sources(methods: Sequence[Method], exercise_source: str) -> list[Block]:
    texts = [exercise_source] if exercise_source else dict.fromkeys(each.theory.source for each in methods)
    return [Paragraph(Verbatim(f"Source: {text}"), "small") for text in texts if text]
