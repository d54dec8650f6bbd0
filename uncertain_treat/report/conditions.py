"""The conditions of a rule, in words."""

import math

from ..results.rules import Branch, Condition
from .findings import Findings
from .words import amount, figure, listing

_DIGITS = 15  # edges are round already, and must be shown as they were scored


def predicate(found: Findings, condition: Condition, most: int | None = None) -> str:
    """As in "above 7 1/min". Choices are named, or those left out if they are fewer, up to `most`."""
    unit = found.inputs[condition.input]["unit"]
    if condition.choices:
        negated = len(condition.others) < len(condition.choices)
        names = condition.others if negated else condition.choices
        return f"{'not ' * negated}{listing(names, most or len(names), 'or')} {unit}".strip()
    low, high = (amount(end, unit, _DIGITS) for end in (condition.low, condition.high))
    if condition.high == math.inf:
        return f"above {low}"
    if condition.low == -math.inf:
        return f"at most {high}"
    return f"above {figure(condition.low, _DIGITS)} and at most {high}"


def clauses(found: Findings, rule: Branch, most: int | None = None) -> str:
    joint = (
        ", and " if any(found.factor(name) != name for name in rule.when) else " and "
    )  # names have spaces
    return joint.join(
        f"{found.factor(name)} is {predicate(found, test, most)}" for name, test in rule.when.items()
    )
