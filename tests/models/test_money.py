import numpy as np
import pytest

from uncertain_treat.models.money import Discounting, discounted_volume


@pytest.mark.parametrize("discount_rate", [0.15, 0.07, 0.02 + 1e-9, 0.02 + 1e-15, 0.02, 0.02 - 1e-9, 0.0])
@pytest.mark.parametrize("interval", [0.25, 1, 3, 15])
def test_repeated_purchases_equal_their_direct_sum_even_near_no_net_discounting(discount_rate, interval):
    direct = sum((1.02 / (1 + discount_rate)) ** time for time in np.arange(0, 15, interval))
    assert Discounting(discount_rate, 0.02, 15).every(interval) == pytest.approx(direct, rel=1e-13)


def test_the_last_purchase_is_pro_rated():
    assert Discounting(0.03, 0.03, 15).every(4) == pytest.approx(15 / 4)
    before, after = Discounting(0.07, 0.02, 15).every(np.array([5 - 1e-6, 5 + 1e-6]))
    assert 0 < before - after < 1e-5


def test_a_year_has_365_days():
    assert discounted_volume(2, Discounting(0, 0, 10)) == pytest.approx(2 * 24 * 365 * 10)
