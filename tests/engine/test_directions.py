import numpy as np
import pytest

from uncertain_treat.engine import directions


@pytest.mark.parametrize(("dimensions", "levels"), [(1, 1), (3, 2), (40, 20), (2100, 14)])
def test_the_numbers_from_the_table_are_those_of_scipys_generator(dimensions, levels):
    assert len(directions._table()[0]) == 21201
    found = directions.direction_numbers(dimensions, levels)
    assert np.array_equal(found, directions.from_generator(dimensions, levels))


def test_the_generator_stands_in_if_scipy_moves_its_table(monkeypatch):
    expected = directions.direction_numbers(5, 6)
    monkeypatch.setattr(directions, "_table", directions._table.__wrapped__)
    monkeypatch.setattr(directions, "_TABLE", "moved.npz")
    assert np.array_equal(directions.direction_numbers.__wrapped__(5, 6), expected)
