"""Every input of a study as a row of text, as understood."""

import math

from .resolved import Resolved, Variable


def _figure(value: float, variable: Variable) -> str:
    """Six digits of the range, however narrow that is."""
    if variable.value.labels:
        return variable.label(value)
    low, high = variable.distribution.span
    more = int(math.log10(max(abs(low), abs(high)) / (high - low))) if high > low else 6
    return f"{value:.{6 + more}g}"


def input_rows(study: Resolved) -> list[dict[str, str]]:
    factor_of = {member: factor.name for factor in study.factors for member in factor.members}
    rows = []
    for variable in (*study.texts, *study.variables.values()):
        value, is_text = variable.value, variable.name not in study.variables
        numeric = not (is_text or value.labels or variable.distribution.fixed)
        rows.append(
            {
                "input": variable.name,
                "value": value.text,
                "unit": value.unit,
                "nominal": value.text if is_text else _figure(variable.distribution.nominal, variable),
                "low": _figure(variable.distribution.low, variable) if numeric else "",
                "high": _figure(variable.distribution.high, variable) if numeric else "",
                "basis": value.basis,
                "source": value.source,
                "meaning": variable.meaning,
                "factor": factor_of.get(variable.name, ""),
            }
        )
    return rows
