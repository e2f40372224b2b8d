import math

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from delaypop import DelayNetwork, MatrixModel

S = sp.Symbol("s")
GULLS = [("nest", "nest", 0.9, 1), ("nest", "nest", 0.3, 3)]
IRRATIONAL = [("x", "x", 0.6, 1), ("x", "x", 0.7, math.sqrt(2))]
quick = settings(max_examples=30, deadline=None, derandomize=True)


def networks(gains, delays):
    """A ring of three nodes with further edges anywhere. Only those may have no delay."""
    node = st.integers(0, 2)
    ring = st.tuples(
        *(st.tuples(st.just(i), st.just((i + 1) % 3), gains, delays) for i in range(3))
    )
    instant = st.lists(st.tuples(node, node, st.just(0.2), st.just(0)), max_size=2)
    extra = st.lists(st.tuples(node, node, gains, delays), max_size=4)
    return st.builds(lambda a, b, c: DelayNetwork([*a, *b, *c]), ring, extra, instant)


POSITIVE = st.integers(1, 200).map(lambda n: n / 100)
# The offset keeps parallel edges from cancelling, which would leave no loop.
SIGNED = st.one_of(POSITIVE, POSITIVE.map(lambda gain: -gain - 0.0013))
TENTHS = st.integers(1, 6).map(lambda n: n * 0.1)
ROOTS = st.sampled_from([1, math.sqrt(2), math.sqrt(3), math.pi / 7])


def residual(network, rate):
    """The smallest singular value of I - G, relative to the largest term of any edge."""
    matrix = np.eye(len(network.nodes), dtype=complex)
    for source, target, gain, delay in network.edges:
        place = network.nodes.index(target), network.nodes.index(source)
        matrix[place] -= float(gain) * np.exp(-rate * float(delay))
    largest = max(abs(float(e.gain) * np.exp(-rate * float(e.delay))) for e in network.edges)
    return np.linalg.svd(matrix, compute_uv=False)[-1] / max(largest, 1)


def roots(network, limit=None):
    modes = network.modes(limit)
    return (modes.growth_rate + 2j * np.pi * modes.frequency).to_numpy()


def test_fibonacci():
    rabbits = DelayNetwork([("pairs", "pairs", 1, 1), ("pairs", "pairs", 1, 2)])
    assert rabbits.biotic_potential() == pytest.approx(math.log((1 + 5**0.5) / 2), rel=1e-13)
    assert rabbits.simulate([0, 1], range(7))["pairs"].tolist() == [1, 2, 3, 5, 8, 13, 21]
    assert rabbits.modes().period.tolist() == pytest.approx([math.inf, 2])


@pytest.mark.parametrize(
    ("gain", "delay"), [(2, 10), (1, 3), (1e-200, 0.1), (1e200, 1 / 12), (3, 1e-9), (0.5, 1e9)]
)
def test_one_loop_has_a_closed_form(gain, delay):
    network = DelayNetwork([(0, 0, gain, delay)])
    assert network.biotic_potential() == pytest.approx(math.log(gain) / delay, rel=1e-11)
    assert roots(network, 2 / delay) * delay == pytest.approx(
        math.log(gain) + 2j * np.pi * np.arange(3)
    )


def test_loops_that_do_not_touch_add_their_product():
    a, b, c, u, v, w = sp.symbols("a b c u v w", positive=True)
    network = DelayNetwork([(0, 0, a, u), (1, 1, b, v), (0, 1, c, w), (1, 0, 1, 0)])
    expected = (1 - a * sp.exp(-S * u)) * (1 - b * sp.exp(-S * v)) - c * sp.exp(-S * w)
    assert sp.expand(network.characteristic() - expected) == 0
    assert {loop.gain for loop in network.loops} == {a, b, c}


@quick
@given(networks(SIGNED, TENTHS))
def test_the_characteristic_is_the_determinant(network):
    matrix = np.eye(3)
    for source, target, gain, delay in network.edges:
        matrix[target, source] -= gain * math.exp(-0.37 * delay)
    assert float(network.characteristic().subs(S, 0.37)) == pytest.approx(np.linalg.det(matrix))


def test_names_that_sympy_or_the_variable_would_take():
    network = DelayNetwork([("x", "x", "s*beta*lambda*E", "N")])
    assert {x.name for x in network.characteristic().free_symbols} == {
        *("s_1", "s", "beta", "lambda", "E", "N")
    }
    with pytest.raises(ValueError, match="no edge uses"):
        network.characteristic(S)
    with pytest.raises(ValueError, match="no value for E, N, beta, lambda, s"):
        network.biotic_potential()


@quick
@given(networks(POSITIVE, TENTHS))
def test_potential_modes_and_matrix_agree(network):
    rate = network.biotic_potential()
    assert network.to_matrix().growth_rate == pytest.approx(math.exp(rate * network.step))
    assert roots(network)[0] == pytest.approx(rate, abs=1e-8)


@quick
@given(networks(SIGNED, TENTHS))
def test_simulation_follows_the_state_matrix(network):
    def history(t):
        return 2 + math.sin(7 * t)

    matrix, states = np.array(network.state_matrix(0.1), dtype=float), network.states(0.1)
    flows = network.simulate(history, np.arange(15) * 0.1)
    state = np.array([history(-0.1 - age) for _, age in states])
    for row in range(15):
        state = matrix @ state
        expected = [state[states.index((node, 0))] for node in network.nodes]
        assert flows.iloc[row].tolist() == pytest.approx(expected, rel=1e-9, abs=1e-9)


@quick
@given(networks(SIGNED, ROOTS))
def test_modes_are_roots_without_a_common_divisor(network):
    assert max(residual(network, root) for root in roots(network, 3)) < 1e-8


@quick
@given(networks(POSITIVE, ROOTS))
def test_an_exponential_history_at_the_potential_goes_on_unchanged(network):
    rate = network.biotic_potential()
    transfer = np.zeros((3, 3))
    for source, target, gain, delay in network.edges:
        transfer[target, source] += gain * math.exp(-rate * delay)
    shape = np.linalg.svd(np.eye(3) - transfer)[2][-1]
    history = {n: lambda t, n=n: shape[n] * math.exp(rate * t) for n in range(3)}
    times = np.linspace(1, 4, 7)
    expected = np.outer(np.exp(rate * times), shape)
    np.testing.assert_allclose(network.simulate(history, times), expected, rtol=1e-8)


def test_every_mode_of_a_product_of_two_loops_is_found():
    a, b, root2 = 1.5, 0.5, math.sqrt(2)
    network = DelayNetwork([(0, 0, a, 1), (0, 0, b, root2), (0, 0, -a * b, 1 + root2)])
    first = math.log(a) + 2j * np.pi * np.arange(4)
    second = (math.log(b) + 2j * np.pi * np.arange(5)) / root2
    np.testing.assert_allclose(roots(network, 3.2), [*first, *second], atol=1e-9)
    assert network.biotic_potential() == pytest.approx(math.log(a))


@settings(quick, max_examples=10)
@given(networks(POSITIVE, TENTHS))
def test_sensitivities_match_finite_differences(network):
    table, rows = network.sensitivity(), [[*e[:2], *map(float, e[2:])] for e in network.edges]
    rate = network.biotic_potential()
    for row, slopes in zip(rows, table.itertuples(), strict=True):
        for column, slope in (2, slopes.to_gain), (3, slopes.to_delay):
            row[column] += 1e-7
            moved = (DelayNetwork(rows).biotic_potential() - rate) / 1e-7
            row[column] -= 1e-7
            row[3] = round(row[3], 9)
            assert slope == pytest.approx(moved, rel=1e-3, abs=1e-5)


def test_sensitivity_to_a_name_counts_every_use():
    network = DelayNetwork([(0, 0, "n*exp(-d*T)", "T")], {"n": 3, "d": 0.2, "T": 2})
    expected = {"n": 1 / 6, "d": -1, "T": -math.log(3) / 4}
    assert network.parameter_sensitivity().to_dict() == pytest.approx(expected)
    assert network.with_parameters(d=0).biotic_potential() == pytest.approx(math.log(3) / 2)


def test_parallel_edges_add():
    split = DelayNetwork([("nest", "nest", 0.5, 1), ("nest", "nest", 0.4, 1), GULLS[1]])
    np.testing.assert_allclose(split.to_matrix().matrix, [[0.9, 0, 0.3], [1, 0, 0], [0, 1, 0]])
    np.testing.assert_allclose(roots(split), roots(DelayNetwork(GULLS)))


def test_separate_parts_grow_at_the_fastest_rate():
    network = DelayNetwork([("a", "a", 2, 1), ("b", "b", 3, 2), ("b", "sink", 5, 7)])
    assert network.biotic_potential() == pytest.approx(math.log(2))
    assert network.sensitivity().to_gain.tolist() == pytest.approx([0.5, 0, 0])
    assert network.simulate({"b": 1}, [0, 7]).to_numpy().tolist() == [[0, 3, 5], [0, 81, 15]]


def test_equal_parts_have_a_potential_but_no_derivative():
    twins = DelayNetwork([("a", "a", 2, 1), ("a", "b", 1, 1), ("b", "b", 2, 1)])
    assert roots(twins) == pytest.approx([math.log(2)] * 2)
    with pytest.raises(ValueError, match="repeated root"):
        twins.sensitivity()


def test_negative_gains():
    assert DelayNetwork([(0, 0, 2, 1), (0, 0, -1, 2)]).biotic_potential() == pytest.approx(0)
    assert DelayNetwork([(0, 0, 5, 1), (0, 0, -6, 2)]).biotic_potential() == pytest.approx(
        math.log(3)
    )
    swinging = DelayNetwork([(0, 0, -2, 1)])
    assert swinging.modes().iloc[0].tolist() == pytest.approx([math.log(2), 0.5, 2])
    with pytest.raises(ValueError, match="oscillation of period 2"):
        swinging.biotic_potential()
    with pytest.raises(ValueError, match="state_matrix"):
        swinging.to_matrix()


def test_an_instantaneous_loop_multiplies_the_flow():
    network = DelayNetwork([(0, 0, 0.5, 0), (0, 0, 1, 1)])
    assert network.biotic_potential() == pytest.approx(math.log(2))
    assert network.simulate(1, [0, 1, 2])[0].tolist() == [2, 4, 8]


@pytest.mark.parametrize(
    ("delays", "step"),
    [
        ([0.1, 0.1 + 0.2], 0.1),
        ([1 / 12, 5, 11 / 12], 1 / 12),
        ([0.1, 1 / 12], 1 / 60),
        ([math.pi, 3 * math.pi], math.pi),
        ([4, 6], 2),
        ([1, math.sqrt(2)], None),
        ([1, "sqrt(2)"], None),
    ],
)
def test_the_common_divisor(delays, step):
    assert DelayNetwork([(0, 0, 0.5, delay) for delay in delays]).step == pytest.approx(step)


def test_rounding_gives_a_matrix_that_converges():
    network = DelayNetwork(IRRATIONAL)
    with pytest.raises(ValueError, match="no common divisor"):
        network.to_matrix()
    with pytest.raises(ValueError, match="does not divide"):
        network.to_matrix(0.1)
    rate = math.log(network.rounded(0.01).to_matrix(0.01).growth_rate) / 0.01
    assert rate == pytest.approx(network.biotic_potential(), rel=0.01)


def test_a_long_leslie_cycle_keeps_its_demography():
    fecundity, survival = [0] * 10 + [0.4] * 50, [0.9] * 59
    edges = [(age, age + 1, rate, 1) for age, rate in enumerate(survival)]
    network = DelayNetwork(edges + [(age, 0, f, 1) for age, f in enumerate(fecundity) if f])
    leslie = MatrixModel.from_leslie(fecundity, survival)
    assert math.exp(network.biotic_potential()) == pytest.approx(leslie.growth_rate)
    assert network.to_matrix().generation_time == pytest.approx(leslie.generation_time)
    assert len(network.loops) == len(network.characteristic().args) - 1 == 50


def test_a_line_can_be_filled_on_its_own():
    network = DelayNetwork([("a", "b", 1, 1), ("a", "a", 2, 2)])
    flows = network.simulate({"a": [1, 2], ("a", "b"): 7}, [10, 10.5, 11])
    assert flows.to_numpy().tolist() == [[2, 7], [2, 7], [4, 2]]


def test_a_table_of_edges_and_the_repr_give_the_same_network():
    frame = pd.DataFrame(GULLS, columns=["source", "target", "gain", "delay"]).iloc[:, ::-1]
    assert repr(DelayNetwork(frame)) == f"DelayNetwork({GULLS}, {{}})"


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([("a", "a", 1, -1)], "negative delay"),
        ([("a", "b", 1, 1)], "no loop"),
        ([], "no loop"),
        ([("a", "a", 0.5, 0)], "no loop with a delay"),
        ([("a", "a", 1, 0), ("a", "a", 1, 1)], "instantaneous loop through 'a'"),
        ([("a", "b", 4, 0), ("b", "a", 0.5, 0), ("a", "a", 1, 1)], "instantaneous loop"),
        ([("a", "b", -2, 0), ("b", "a", -0.5, 0), ("a", "a", 1, 1)], "instantaneous loop"),
        ([("a", "a", math.nan, 1)], "gain of 'a' → 'a' must be a finite"),
        ([("a", "a", 1, math.inf)], "delay of 'a' → 'a' must be a finite"),
        ([("a", "a", "sin(t)", 1)], "must be constant"),
        ([("a", "a", 1)], "an edge is"),
        ([(None, "a", 1, 1)], "a node is named"),
        ("abcd", "must be a list"),
    ],
)
def test_bad_networks_are_refused(edges, message):
    with pytest.raises(ValueError, match=message):
        DelayNetwork(edges)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: n.with_parameters(T=-1), "negative delay"),
        (lambda n: n.with_parameters(g=0).biotic_potential(), "carries any flow"),
        (lambda n: n.with_parameters(other=1), "no parameter called other"),
        (lambda n: n.simulate({"b": 1}, [0]), "no node or delay line"),
        (lambda n: n.simulate({}, [0]), "fills no delay line"),
        (lambda n: n.simulate(lambda t: math.nan, [0]), "history of 'a'"),
        (lambda n: n.simulate(1, [1, 0]), "times must increase"),
        (lambda n: n.modes(0), "must be positive"),
        (lambda n: n.modes(1e9), "lower max_frequency"),
        (lambda n: n.to_matrix(1e-5), "rows"),
        (lambda n: n.to_matrix(births="b"), "births must be"),
    ],
)
def test_bad_requests_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(DelayNetwork([("a", "a", "g", "T")], {"g": 2, "T": 1}))


def test_overflow_is_reported():
    with pytest.raises(RuntimeError, match="overflow at t = 2000"):
        DelayNetwork([(0, 0, 2, 1)]).simulate(1, [0, 10, 2000])


@pytest.mark.parametrize("delay", [1, math.sqrt(2)])
def test_modes_survive_a_characteristic_whose_terms_cancel(delay):
    stays = [(stage, stage, 0.6, 1) for stage in range(20)]
    network = DelayNetwork(stays + [(stage, (stage + 1) % 20, 0.3, delay) for stage in range(20)])
    found = roots(network, 0.5)
    assert found[0] == pytest.approx(network.biotic_potential(), abs=1e-9)
    # Each root makes one stage's transfer a 20th root of unity.
    turns = (0.3 * np.exp(-found * delay) / (1 - 0.6 * np.exp(-found))) ** 20
    np.testing.assert_allclose(turns, 1, rtol=1e-7)


def test_sensitivities_hold_when_gains_differ_vastly():
    gains = [1e4] * 10 + [1e-4] * 9 + [2e-4]
    network = DelayNetwork([(i, (i + 1) % 20, gain, 1) for i, gain in enumerate(gains)])
    np.testing.assert_allclose(network.sensitivity().to_gain * gains, 1 / 20, rtol=1e-9)


def test_edges_that_cancel_leave_no_modes():
    with pytest.raises(ValueError, match="carries any flow"):
        DelayNetwork([(0, 0, 0.1, 1), (0, 0, 0.2, 1), (0, 0, -0.3, 1)]).modes()
