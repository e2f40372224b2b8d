import _thread
import math
import signal
import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import lambertw

from delaypop import DelayModel
from delaypop.models.delay_model import IntegrationError
from tests.benchmarks.peers import Jitcdde

LOGISTIC = DelayModel({"N": "r*N*(1 - N(t - tau))"}, {"r": 1.8, "tau": 1})
LINEAR = DelayModel({"N": "a*N(t - p) + b*N(t - q)"}, {"a": -1, "b": 0, "p": 1, "q": 1})
TIMES = np.linspace(0, 100, 1001)


def run(model, history, times, **options):
    return model.solve({"N": history}, times, **options)["N"].to_numpy()


def method_of_steps(time, a, b, p, q):
    """LINEAR after a jump from 0 to 1: a term for each way of adding up delays, summed exactly."""
    time, a, b, p, q = map(Fraction, (time, a, b, p, q))
    return float(
        sum(
            a**i * b**j * (time - i * p - j * q) ** (i + j) / math.factorial(i) / math.factorial(j)
            for i in range(time // p + 1)
            for j in range((time - i * p) // q + 1)
        )
    )


def test_the_default_tolerances_agree_with_jitcdde(c_compiler):
    peer = Jitcdde(lambda y, t, r: [r * y(0) * (1 - y(0, t - 1))], max_delay=1)
    assert run(LOGISTIC, 0.5, TIMES) == pytest.approx(
        peer.solve(1.8, [0.5], TIMES, 1e-12)[:, 0], abs=1e-7
    )


def test_a_system_with_unrelated_delays_agrees_with_jitcdde(c_compiler):
    model = DelayModel(
        {"x": "x*(1 - x(t - 0.7)) - x*y/(1 + x)", "y": "r*x(t - pi)*y(t - pi)/(1 + x) - y^2"},
        {"r": 0.9},
    )
    peer = Jitcdde(
        lambda y, t, r: [
            y(0) * (1 - y(0, t - 0.7)) - y(0) * y(1) / (1 + y(0)),
            r * y(0, t - np.pi) * y(1, t - np.pi) / (1 + y(0)) - y(1) ** 2,
        ],
        max_delay=np.pi,
    )
    ours = model.solve({"x": 0.2, "y": 1}, TIMES).to_numpy()
    assert ours == pytest.approx(peer.solve(0.9, [0.2, 1], TIMES, 1e-12), abs=1e-8)


def test_the_answer_does_not_depend_on_the_output_times():
    dense = run(LOGISTIC, 0.5, TIMES)
    assert (run(LOGISTIC, 0.5, TIMES[[0, 3, 777, 1000]]) == dense[[0, 3, 777, 1000]]).all()


@pytest.mark.parametrize("rtol", [1e-4, 1e-7, 1e-10, 1e-12])
def test_the_error_follows_the_tolerance(rtol):
    times = np.linspace(1, 2, 41)
    exact = 0.5 * np.exp(0.9 + 1.8 * (times - 1) - np.expm1(0.9 * (times - 1)))
    assert run(LOGISTIC, 0.5, [0, *times], rtol=rtol)[1:] == pytest.approx(exact, rel=30 * rtol)


def test_a_population_is_followed_through_a_crash():
    in_logs = DelayModel({"N": "4*(1 - exp(N(t - 1)))"})
    expected = np.exp(run(in_logs, np.log(0.5), TIMES, rtol=1e-13))
    assert expected.min() < 1e-18
    found = run(LOGISTIC.with_parameters(r=4), 0.5, TIMES)
    assert found == pytest.approx(expected, rel=1e-4, abs=0)


def test_the_unit_of_the_population_does_not_matter():
    assert run(LINEAR, 1e-20, TIMES[:99]) * 1e20 == pytest.approx(run(LINEAR, 1, TIMES[:99]))


def test_a_delay_of_zero_gives_the_ordinary_equation():
    found = run(LOGISTIC.with_parameters(tau=0), 0.5, TIMES)
    assert found == pytest.approx(1 / (1 + np.exp(-1.8 * TIMES)), abs=1e-8)


@pytest.mark.parametrize("delay", [0.1, 1e-2, 1e-4, 1e-9, 1e-20])
def test_a_delay_far_shorter_than_the_step(delay):
    root, times = lambertw(-delay).real / delay, np.linspace(0, 5, 51)
    model = LINEAR.with_parameters(p=delay, q=delay)
    found = run(model, lambda t: np.exp(root * t), times, max_steps=1)
    assert found == pytest.approx(np.exp(root * times), rel=2e-8)


@given(st.floats(-1, 1), st.floats(-1, 1), st.floats(0.3, 2), st.floats(0.3, 2))
def test_a_jump_and_any_two_delays_follow_the_method_of_steps(a, b, p, q):
    a, b, times = round(a, 3), round(b, 3), [0, 0.9, 2.2, 4]
    found = run(LINEAR.with_parameters(a=a, b=b, p=p, q=q), 0, times, initial={"N": 1})
    exact = [method_of_steps(time, a, b, p, q) for time in times]
    assert found == pytest.approx(exact, rel=2e-8, abs=2e-8)


@pytest.mark.parametrize(("p", "q"), [(1, 2**0.5), (0.1, 0.3), (0.02, np.pi), (1, 1 + 1e-13)])
@pytest.mark.parametrize("start", [0, 1950, -3.7])
def test_awkward_delays_from_any_start(p, q, start):
    model, times = LINEAR.with_parameters(b=0.5, p=p, q=q), np.array([0, 1, 2.5, 4])
    found = run(model, lambda t: 0.0, start + times, initial={"N": 1})
    assert found == pytest.approx([method_of_steps(t, -1, 0.5, p, q) for t in times], abs=1e-8)


def test_landing_on_the_jumps_makes_polynomial_pieces_exact_at_any_tolerance():
    found = run(LINEAR, 0, [0, 2.5, 4.5], initial={"N": 1}, rtol=1e-2)
    assert found[1:] == pytest.approx([method_of_steps(t, -1, 0, 1, 9) for t in (2.5, 4.5)], 1e-13)


def test_the_equations_and_the_history_share_the_clock():
    model, years = DelayModel({"N": "cos(t) + N(t - 3) - sin(t - 3)"}), np.linspace(1950, 1960, 21)
    assert run(model, np.sin, years) == pytest.approx(np.sin(years), abs=1e-7)


def test_max_step_catches_a_bump_that_a_state_times():
    model = DelayModel({"N": "exp(-((clock - 70)*10)^2)", "clock": "1"})
    frame = model.solve({"N": 0, "clock": 0}, [0, 100], max_step=0.1)
    assert frame.loc[100, "N"] == pytest.approx(np.sqrt(np.pi) / 10)


def test_a_delay_of_thousands_of_steps():
    model = DelayModel({"N": "50*cos(50*t) + (N(t - 40) - sin(50*(t - 40)))/100"})
    found = run(model, lambda t: math.sin(50 * t), TIMES)
    assert found == pytest.approx(np.sin(50 * TIMES), abs=1e-7)
    driven = DelayModel({"x": "50*cos(50*t)", "y": "x(t - 40)"}).solve({"x": 0, "y": 0}, [0, 100])
    assert driven.loc[100, "y"] == pytest.approx((1 - np.cos(3000)) / 50, abs=1e-6)


@pytest.mark.parametrize(
    ("rate", "cause", "time"),
    [
        ("N^2", "N blows up", 1),
        ("exp(N)", "N blows up", 1 / np.e),
        ("100*N", "N blows up beyond floating point", 3 * np.log(10)),
        ("-1 - sqrt(N)", "rate of N is not a number", 2 - 2 * np.log(2)),
        ("-1 - sqrt(N(t - 1))", "rate of N is not a number", 1.5),
        ("max(0, log(-N))", "rate of N is not a number", 0),
        ("1/(N - 1)", "1/0", 0),
        ("-1/N", "singular", 0.5),
        ("1 - 2*N/abs(N)", "switch back and forth", 1),
        ("-1e9*(N - cos(t)) + N(t - 1)", "are stiff, which", 0),
        ("-1e7*N(t - 1e-8)", "are stiff, which", 0),
    ],
)
def test_a_failure_gives_its_time_and_cause(rate, cause, time):
    with pytest.raises(IntegrationError, match=f"stopped at t = 195.*{cause}") as failure:
        run(DelayModel({"N": rate}), 1, [1950, 2050])
    assert failure.value.time == pytest.approx(1950 + time, abs=5e-3)


def test_mild_stiffness_is_solved():
    found = run(DelayModel({"N": "-1e4*(N - cos(t)) - sin(t)"}), 1, [0, 10])
    assert found[1] == pytest.approx(np.cos(10), abs=1e-8)


def test_max_steps_ends_a_long_run():
    with pytest.raises(RuntimeError, match="max_steps = 50,000"):
        run(LOGISTIC, 0.5, [0, 1e4], max_steps=50_000)


def test_memory_does_not_grow_with_the_horizon():
    def peak(horizon):
        tracemalloc.start()
        run(LOGISTIC, 0.5, [0, horizon])
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    assert peak(10_000) < 1.5 * peak(100)


@pytest.mark.parametrize("sweep", [False, True])
def test_ctrl_c_ends_an_endless_run(sweep):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    run(LOGISTIC, 0.5, [0, 1])
    endless = {"history": {"N": 0.5}, "times": [0, 1e9], "max_steps": 10**15}
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, _thread.interrupt_main).start()
        LOGISTIC.sweep({"r": [1.8] * 9}, **endless) if sweep else LOGISTIC.solve(**endless)
