"""Expected values are the equations of Sajtar and Bagley (2009), worked out in place."""

import numpy as np
import pytest

from uncertain_treat.models import edr


def test_each_band_of_capital_starts_at_its_lower_edge():
    found = edr.capital(1000, np.array([0, 1999.9, 2000, 6999.9, 7000]))
    assert found == pytest.approx([0, 1_570_000, 1_949_000, 1_949_000, 3_238_000])


def test_rounding_in_a_difference_does_not_change_the_band():
    removal = 2048.2 - 48.2
    assert removal < 2000
    assert edr.capital(1000, removal) == 1_949_000


@pytest.mark.parametrize("rejection", [0.4, 0.5, 0.6])
def test_stages_are_the_fewest_that_reach_the_target(rejection):
    counts = np.arange(8)
    reached = edr.effluent(8000, rejection, counts)
    assert reached[2] == pytest.approx(8000 * (1 - rejection) * (1 - rejection))
    assert (edr.stages(8000, reached, rejection) == counts).all()
    assert (edr.stages(8000, 0.999 * reached, rejection) == counts + 1).all()


def test_theoretical_recovery():
    assert edr.theoretical_recovery(1000) == pytest.approx(0.995)


def test_prices_move_between_years_that_have_an_index():
    assert edr.escalate(2212, 1975, 1998) == pytest.approx(5920)
    with pytest.raises(ValueError, match=r"2020.*1975"):
        edr.escalate(1, 2020)
