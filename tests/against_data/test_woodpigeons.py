import pytest

from delaypop.against_data import woodpigeons
from delaypop.against_data.woodpigeons import PUBLISHED, ceiling, more_young, rise
from delaypop.papers.woodpigeon.independent import simulate


@pytest.mark.parametrize("name", woodpigeons.scenarios())
def test_the_breeders_are_the_fledglings_over_the_fecundity_in_a_simulation(name):
    model = woodpigeons.scenarios()[name]
    expected = simulate(model, years=200)[0] / model.fecundity
    assert woodpigeons.breeders(model) == pytest.approx(expected)


@pytest.mark.parametrize("time", [1, woodpigeons.SPRING])
def test_fecundity_approaches_its_ceiling_from_below(time):
    rises = [rise(more_young(fecundity), time) for fecundity in (2, 20, 2e4)]
    assert rises == sorted(rises) and 0 < ceiling(time) - rises[-1] < 0.1


def test_each_mechanism_reaches_the_lower_limit_and_not_the_estimate():
    trend = woodpigeons.trend()
    for curves in woodpigeons.rises():
        assert trend.lower_limit < curves.max().min() and curves.max().max() < trend.percent
    assert rise(woodpigeons.more_food(2)) == pytest.approx(100) and rise(PUBLISHED) == 0
