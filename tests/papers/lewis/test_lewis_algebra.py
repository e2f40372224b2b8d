import sympy as sp

from delaypop.papers.lewis import algebra
from delaypop.papers.lewis import symbols as s
from delaypop.papers.lewis.model import Whale
from delaypop.papers.lewis.symbols import alpha, delta, k, lam, t

FULL = Whale().with_first_pregnancy.characteristic(alpha)


def same(first, second):
    return sp.expand(first - second) == 0


def test_eliminating_first_pregnancies_gives_the_networks_characteristic():
    total = sp.Add(*algebra.eliminated_terms()).replace(s.P_later, lambda u: sp.exp(alpha * u))
    lead = sp.exp(alpha * (t + s.T_G + s.T_L)) / (s.beta * s.beta_first * s.gamma_G * s.gamma_L)
    assert same(total, lead * FULL)
    assert len(FULL.args) == 8


def test_each_whale_reduces_to_the_one_before():
    middle = Whale().with_ovulation.characteristic(alpha)
    alike = {s.beta_first: s.beta, s.gamma_O_first: s.gamma_O, s.T_O_first: s.T_O}
    failure = (1 - s.beta) * s.gamma_O * sp.exp(-alpha * s.T_O)
    assert same(FULL.subs(alike), (1 - failure) * middle)
    certain = {s.beta: 1, s.gamma_O: 1, s.T_O: 0}
    assert same(middle.subs(certain), Whale().simple.characteristic(alpha))


def test_the_derived_forms_quoted_in_the_ledger():
    shifted = alpha + delta
    potential = k * sp.exp(-shifted * s.T_1) - k * sp.exp(-shifted * (s.T_1 + s.T_2)) - delta
    assert same(algebra.vertebrate_potential(deaths=True).rhs, potential)

    born = t - s.T_G - s.T_1 - s.T_O_first
    first = s.gamma_1 * s.gamma_G * s.gamma_O_first * (s.P_first(born) + s.P_later(born)) / 2
    first += (1 - s.beta_first) * s.gamma_O_first * s.P_first(t - s.T_O_first) / s.beta_first
    assert same(algebra.whale_balances()["16"].rhs, first)

    ahead = t + s.T_G + s.T_L
    solved = s.P_later(ahead) - (1 - s.beta) * s.gamma_O * s.P_later(ahead - s.T_O)
    solved = solved / (s.beta * s.gamma_G * s.gamma_L) - s.P_later(t)
    assert same(algebra.first_pregnancies().rhs, solved)

    assert algebra.cohort_matrix()[0, 2] == s.n * s.gamma * sp.exp(2 * delta)


def test_the_leslie_polynomial_quoted_in_the_ledger():
    eggs = s.n_0 * s.gamma_0 * sp.exp(-5 * delta / 6)
    quoted = lam**6 - eggs * sum(sp.exp(-j * delta) * lam ** (5 - j) for j in range(2, 6))
    assert same(algebra.polynomial(algebra.leslie_matrix(5)), quoted)
    assert same(algebra.with_gamma(eggs * sp.exp(-2 * delta)), s.n * s.gamma)


def test_counting_the_eggs_as_well_gives_the_quartic():
    pooled = algebra.leslie_matrix(3)
    pooled[3, 3] = algebra.SURVIVAL
    assert same(algebra.with_gamma(algebra.polynomial(pooled)), lam * algebra.gull_polynomial(lam))


def test_delayed_times_are_typeset_with_time_first():
    assert algebra.typeset(s.P(t - s.T_G), "1") == r"P{\left(t - T_{G} \right)} \tag{1}"
