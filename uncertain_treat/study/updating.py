"""Updates the inputs whose measurements have results, and those that are correlated with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from ..errors import InputError
from ..values.copula import normal_correlation
from ..values.distributions import OPEN_END, Choice, Distribution
from ..values.likelihood import Instrument
from ..values.posterior import Posterior, atoms, following, updated
from .lookup import Finder
from .measurement import Measurement
from .resolved import Factor

_FAR = -special.ndtri(OPEN_END)  # standard errors


def with_results(
    measurements: Sequence[Measurement], factors: tuple[Factor, ...], finder: Finder
) -> tuple[Factor, ...]:
    """Puts the posteriors in `finder.variables`, and gives the factors with what correlation is left.

    A variable keeps the text of its prior, so that a stored study is updated once when it is read again.
    """
    current = list(factors)
    made: dict[str, list[Measurement]] = {}
    for measurement in measurements:
        finder.files.notes.append(_described(measurement))
        if finder.variables[measurement.input].distribution.fixed:
            finder.files.warnings.append(
                f"{_place(measurement, finder)}: {measurement.input} is fixed, so measuring it is worth "
                "nothing, and results have no effect. Give it a range."
            )
        elif measurement.instrument.readings:
            made.setdefault(measurement.input, []).append(measurement)
    for name, own in made.items():
        with finder.problems.at(_place(own[0], finder)):
            cause = f"the results of {' and '.join(measurement.name for measurement in own)}"
            _replace(name, _posterior(name, own, finder), cause, finder)
            for position, factor in enumerate(current):
                if name in factor.members and factor.rank_correlation:
                    current[position] = _spread(factor, name, cause, finder)
    return tuple(current)


def _place(measurement: Measurement, finder: Finder) -> str:
    return finder.given.place("measurements", measurement.name)


def _described(measurement: Measurement) -> str:
    keys = (
        f"{key} {', '.join(map(str, value)) if isinstance(value, list) else value}"
        for key, value in measurement.table.items()
        if key != "input"
    )
    return f"Measurement {measurement.name} of {measurement.input}: {'; '.join(keys)}."


def _posterior(name: str, measurements: list[Measurement], finder: Finder) -> Distribution:
    """Each measurement is checked against what was known without it."""
    prior = known = finder.variables[name].distribution
    for count, measurement in enumerate(measurements, 1):
        against = f"the range of {name}" + " and the results before them" * (count > 1)
        finder.files.warnings += [
            f"{_place(measurement, finder)}: {doubt}"
            for doubt in _doubts(measurement.instrument, known, against)
        ]
        known = updated(prior, partial(_log_likelihood, measurements[:count]))
    return known


def _log_likelihood(measurements: list[Measurement], values: np.ndarray) -> np.ndarray:
    return np.sum([measurement.instrument.log_likelihood(values) for measurement in measurements], axis=0)


def _doubts(instrument: Instrument, known: Distribution, against: str) -> Iterator[str]:
    detected, limits = instrument.detected, [reading for reading in instrument.readings if reading.side]
    claims = [(instrument.scale(np.array(limit.value)), 1, limit.side) for limit in set(limits)]
    claims += [(detected.mean(), len(detected), "")] if len(detected) else []
    values, chances = atoms(known)
    true, contradicts = instrument.scale(values), False
    for value, count, side in claims:
        scores = (value - true) / np.sqrt(instrument.scatter**2 / count + instrument.bias**2)
        too_low = side != ">" and (chances * special.ndtr(scores)).sum() < OPEN_END
        too_high = side != "<" and (chances * special.ndtr(-scores)).sum() < OPEN_END
        in_a_gap = known.steps or isinstance(known, Choice)
        contradicts |= bool(too_low or too_high or (in_a_gap and not side and np.abs(scores).min() > _FAR))
    if contradicts:
        yield (
            f"the results contradict {against}, by which they had under 1 chance in 1,000. The updated "
            "range is a compromise that may fit neither. Check their unit and error, or widen the range."
        )
    # The readings' own spread about the likeliest level, in which a limit counts if the others pass it.
    if len(detected) and (freedom := len(instrument.readings) - 1):
        misses = [
            (instrument.scale(np.array(r.value)) - detected.mean()) * (-1 if r.side == "<" else 1)
            for r in limits
        ]
        squares = detected.var() * len(detected) + sum(max(miss, 0) ** 2 for miss in misses) / 2
        if special.chdtrc(freedom, squares / instrument.scatter**2) < OPEN_END:
            key = "gsd" if instrument.log else "sd"
            yield (
                f"the results differ among themselves far more than {key} allows, so the updated range is "
                f"too narrow. Check them, or raise {key}."
            )


def _replace(name: str, posterior: Distribution, cause: str, finder: Finder) -> None:
    variable = finder.variables[name]
    meaning = "; ".join(filter(None, [variable.meaning, f"updated by {cause}"]))
    finder.variables[name] = replace(
        variable, value=replace(variable.value, distribution=posterior), meaning=meaning
    )

    def middle(distribution: Distribution) -> str:
        return f"{distribution.at(0.05):.4g} to {distribution.at(0.95):.4g} {variable.value.unit}".strip()

    finder.files.notes.append(
        f"{name} is updated by {cause}: 90 % of it lay in {middle(variable.distribution)}, "
        f"and now lies in {middle(posterior)}."
    )


def _spread(factor: Factor, name: str, cause: str, finder: Finder) -> Factor:
    """Moves the members that are correlated with `name`, and takes off the correlation that is explained."""
    normal, at = normal_correlation(np.array(factor.rank_correlation)), factor.members.index(name)
    linked = {other: normal[at, i] for i, other in enumerate(factor.members) if i != at and normal[at, i]}
    leader = finder.variables[name].distribution
    if not linked:
        return factor
    if not isinstance(leader, Posterior) or any(finder.variables[m].distribution.discrete for m in linked):
        raise InputError(
            f"results cannot be carried through the group {factor.name}, in which a discrete input is "
            "correlated. Give its inputs continuous ranges, or set their correlation to 0."
        )
    for other, correlation in linked.items():
        moved = following(finder.variables[other].distribution, leader, correlation)
        _replace(other, moved, f"{cause}, through its correlation with {name}", finder)
    variance = leader.prior_score(special.ndtri((np.arange(4096) + 0.5) / 4096)).var()
    covariance = normal + (variance - 1) * np.outer(normal[at], normal[at])
    covariance[at] = covariance[:, at] = variance * normal[at]  # the same, without the cancellation
    spread = np.sqrt(np.diag(covariance).clip(np.finfo(float).tiny))
    ranks = 6 / np.pi * np.arcsin((covariance / np.outer(spread, spread)).clip(-1, 1) / 2)
    np.fill_diagonal(ranks, 1)
    stated = factor.stated_correlation or factor.rank_correlation
    return replace(factor, rank_correlation=tuple(map(tuple, ranks.tolist())), stated_correlation=stated)
