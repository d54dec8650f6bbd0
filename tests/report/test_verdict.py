"""The verdict says what the numbers say."""

import numpy as np
import pytest
from helpers import U, run, verdict_of

from uncertain_treat.report import words


def test_the_example_in_order(tce):
    shown, found = repr(tce), tce.summary()
    switch = found["factors"]["pd_zeolite.rate_constant"]["switches"][0]["value"]
    marks = [
        "Choose gac",
        "P(best)",
        "carbon_type",
        f"above {switch:.3g} 1/min",
        "Cost boundary",
        "only assumed",
    ]
    places = [shown.index(mark) for mark in marks]
    assert places == sorted(places)


def test_it_says_when_another_wins_more_often_or_has_the_safer_tail():
    often = verdict_of(
        run({"x": U}, {"gamble": lambda x: np.where(x < 0.75, 1.0, 9.0), "steady": lambda: 2}, [])
    )
    assert often.choice.startswith("Choose steady, but the choice is open")
    assert often.doubts == [
        "gamble wins more often (75 %), but loses by more when it loses.",
        "With every input nominal, gamble would win.",
    ]
    safer = verdict_of(
        run({"x": U}, {"gamble": lambda x: np.where(x < 0.875, 1.0, 5.0), "steady": lambda: 2}, [])
    )
    assert safer.doubts == ["steady has the safer tail: its worst 5 % of draws average 2 EUR against 5."]


def test_a_switch_has_the_digits_that_its_range_needs_and_plain_text_has_no_colour(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    shown = repr(
        run({"x": "uniform(1000000, 1000001)"}, {"a": lambda x: x, "b": lambda: 1000000.25}, samples=64)
    )
    assert "above 1,000,000.25, b wins" in shown
    assert "\x1b" not in shown


def test_a_line_gives_the_switch_and_the_worth():
    """Knowing x saves E[(x − 6)⁺] = 0.8."""
    (lead,) = verdict_of(run({"x": "uniform(0, 10) m"}, {"a": lambda x: x, "b": lambda: 6})).leads
    assert lead.advice == "above 6 m, b wins in place of a; knowing it is worth up to 0.8 EUR."


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0 %"),
        (1e-5, "<0.1 %"),
        (0.005, "0.5 %"),
        (0.494, "49 %"),
        (0.996, "99.6 %"),
        (0.99999, ">99.9 %"),
        (1, "100 %"),
    ],
)
def test_a_chance_is_never_rounded_to_certainty(share, text):
    assert words.percent(share) == text


def test_figures():
    assert [words.figure(x) for x in (167732.3, 0.07501, 999.9, -2.5, 4.2e-8, None)] == [
        "168,000",
        "0.075",
        "1,000",
        "-2.5",
        "4.2e-08",
        "-",
    ]


def test_it_claims_only_what_was_tested():
    found = verdict_of(
        run({"x": "lognormal(median=1, gsd=2)", "y": U}, {"a": lambda x: x, "b": lambda y: 9 + 0 * y})
    )
    assert found.leads[0].advice.startswith("no switch from 0.117 to 8.52")  # 2^±3.09
    assert "survives reading the ranges as uniform or triangular." in found.stakes[-1]
    assert "cannot be read as log-uniform (y)" in found.stakes[-1]


def test_a_steady_lead_on_shared_draws_is_not_sampling_error():
    options = {"a": lambda x: x, "b": lambda x: 1.001 * x}
    assert verdict_of(run({"x": "lognormal(median=100, gsd=3)"}, options, [])).doubts == []
    options = {"a": lambda x: x, "b": lambda y: y}
    assert "within sampling error" in verdict_of(run({"x": U, "y": U}, options, [])).doubts[0]


def test_a_tie_is_not_called_a_win():
    options = {"a": lambda x: np.where(x < 0.25, 0, 2.0), "b": lambda x: np.where(x < 0.25, 0, 1.0)}
    found = verdict_of(run({"x": U}, options, samples=1024))
    assert found.leads[0].advice.startswith("above 0.25, b wins in place of a tie (a, b)")
    assert "Options tie in 25 % of draws, and share those in P(best)." in found.doubts


def test_a_label_keeps_its_own_and():
    options = {"a": lambda k: np.where(k == "x and y", 0, 2.0), "b": lambda: 1}
    (lead,) = verdict_of(run({"k": "choice('x and y', p, q)"}, options, samples=64)).leads
    assert lead.advice.startswith("with x and y, a wins")


def test_a_lone_option_is_told_what_drives_its_cost():
    found = verdict_of(run({"x": U, "y": U}, {"a": lambda x, y: x + 2 * y}, ["sobol"]))
    assert found.stakes == ["By total Sobol index, the cost of a is driven by y (0.80) and x (0.20)."]
