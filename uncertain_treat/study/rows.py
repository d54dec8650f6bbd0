"""Every input of a study as a row of text, as understood."""

from .parts import Resolved, Variable


def _nominal(variable: Variable) -> str:
    nominal = variable.distribution.nominal
    return variable.label(nominal) if variable.value.labels else f"{nominal:.6g}"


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
                "nominal": value.text if is_text else _nominal(variable),
                "low": f"{variable.distribution.low:.6g}" if numeric else "",
                "high": f"{variable.distribution.high:.6g}" if numeric else "",
                "basis": value.basis,
                "source": value.source,
                "meaning": variable.meaning,
                "factor": factor_of.get(variable.name, ""),
            }
        )
    return rows
