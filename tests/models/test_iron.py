import numpy as np
import pytest
from scipy import integrate, linalg

from uncertain_treat.models import iron, zvi

SURFACE, CAPACITY, ADSORPTION = 790 * 2714 / 0.53, 2.17e-6, 29.53
TIMES = np.array([0, 1, 10, 60, 300])


@pytest.mark.parametrize("velocity", [1e-5, 1.5e-3, 1e-2])
def test_a_dilute_profile_is_the_matrix_exponential_of_the_linear_equations(velocity):
    transfer, decay = iron.transfer_rate(velocity, 11), iron.surface_rate(11)
    filling = transfer / (SURFACE * CAPACITY * ADSORPTION)
    slopes = np.array([[-transfer, transfer], [filling, -filling - decay]])
    exact = [(linalg.expm(slopes * time) @ [1, 22 / ADSORPTION])[0] for time in TIMES]
    assert iron.profile(TIMES, 1e-9, velocity, 11) == pytest.approx(exact, rel=1e-6)


def test_a_loaded_surface_follows_the_equations_in_their_own_units():
    kf, k1, first = 60 * iron.transfer_coefficient(3e-4, 20), iron.surface_rate(20), 50 / 187.86

    def slopes(state, _):
        flux = kf * (state[0] - state[1] / (ADSORPTION * (CAPACITY - state[1])))
        return [-SURFACE * flux, flux - k1 * state[1]]

    start = [first, CAPACITY * 12.7 * first / (1 + 12.7 * first)]
    direct = integrate.odeint(slopes, start, TIMES, rtol=1e-10, atol=1e-22)[:, 0] / first
    assert iron.profile(TIMES, 50, 3e-4, 20, iron.LAB_UPTAKE) == pytest.approx(direct, rel=1e-5)


@pytest.mark.parametrize("velocity", [1.5e-3, 7.3e-3, 3e-2])
def test_the_closed_forms_err_by_no_more_than_the_two_terms_that_they_drop(velocity):
    """From the linear equations' slow mode: finite transfer raises it by 1/(1 − k1/(kf·a)), and the share of
    the contaminant that is in the water, where it does not react, slows it."""
    decay, in_water = iron.surface_rate(11), 1 / (SURFACE * CAPACITY * ADSORPTION)
    lag = 1 / (1 - decay / iron.transfer_rate(velocity, 11))

    def bound(time):
        return np.log(lag) + lag * in_water * (1 + decay * time)

    gap = np.log(iron.profile(TIMES, 3e-3, velocity, 11) / iron.dilute_profile(TIMES, velocity, 11))
    assert (np.abs(gap) <= bound(TIMES)).all()
    sampled = zvi.contact_time(3e-3, 2e-5, decay, 22 / ADSORPTION)
    exact = iron.time_to_reach(2e-5, 3e-3, velocity, 11)
    assert 0 < exact - sampled <= bound(exact) / decay < 0.02 * exact


def test_the_time_to_reach_a_target_inverts_the_profile():
    time = iron.time_to_reach(2e-5, 3e-3, 1e-5, 11)
    assert iron.profile(time, 3e-3, 1e-5, 11) == pytest.approx(2e-5 / 3e-3)
    assert iron.time_to_reach(3e-3, 3e-3, 1e-5, 11) == 0


@pytest.mark.parametrize(("temperature", "viscosity"), [(10, 1.306e-6), (20, 1.003e-6), (30, 0.801e-6)])
def test_reynolds_numbers_use_the_tabulated_viscosity_of_water(temperature, viscosity):
    assert iron.reynolds(1e-3, temperature) == pytest.approx(0.36e-6 / viscosity, rel=0.005)


def test_the_cost_model_follows_the_papers_arrhenius_law():
    assert zvi.rate_at(25, iron.surface_rate(11), 55) == pytest.approx(iron.surface_rate(25))


def test_what_has_no_answer_is_refused():
    with pytest.raises(ValueError, match="contact time"):
        iron.profile([-1, 5], 3e-3, 1e-3, 11)
    with pytest.raises(ValueError, match="target"):
        iron.time_to_reach(0, 3e-3, 1e-3, 11)
    with pytest.raises(ValueError, match="flow"):
        iron.time_to_reach(2e-5, 3e-3, 0, 11)
