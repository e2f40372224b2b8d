import math

import numpy as np
import pytest

from delaypop import DelayModel

# Over one delay, this adds up its own history.
TOTAL = DelayModel({"N": "N(t - 1)"})
KNOTS = np.linspace(-1, 0, 21)


@pytest.mark.parametrize("start", [0, 1950])
@pytest.mark.parametrize(
    ("history", "integral"),
    [
        (lambda t: t > -0.3, 0.3),
        (lambda t: 1.0 if t >= 0 else 0.0, 0),
        (lambda t: float(-0.51 < t < -0.505), 0.005),
        (lambda t: math.sqrt(-t), 2 / 3),
        (lambda t: np.exp(-(((t + 0.4) / 0.002) ** 2)), 0.002 * math.sqrt(math.pi)),
        (lambda t: np.array([40 * np.sin(40 * t)]), np.cos(40) - 1),
        (lambda t: np.interp(t, KNOTS, np.cos(9 * KNOTS)), np.trapezoid(np.cos(9 * KNOTS), KNOTS)),
    ],
)
def test_jumps_kinks_and_pulses_in_a_history(history, integral, start):
    frame = TOTAL.solve({"N": lambda t: history(t - start)}, [start, start + 1], initial={"N": 0})
    assert frame["N"].iloc[1] == pytest.approx(integral, abs=1e-9)


def test_a_jump_inside_the_history_is_followed_through_later_delays():
    frame = TOTAL.solve({"N": lambda t: t > -0.3}, [0, 2], initial={"N": 0}, rtol=1e-3)
    assert frame.loc[2, "N"] == pytest.approx(0.3 + 0.3**2 / 2, abs=1e-12)


def test_a_history_is_asked_only_for_the_times_that_are_needed():
    asked = {"x": [], "y": [], "z": []}
    history = {name: lambda t, log=log: log.append(t) or 1 for name, log in asked.items()}
    model = DelayModel({"x": "y(t - 5)", "y": "x(t - 0.7)", "z": "0"})
    assert model.solve(history, [10, 10.5]).loc[10.5].tolist() == pytest.approx([1.5, 1.5, 1])
    for name, earliest in {"x": 9.3, "y": 5, "z": 10}.items():
        assert earliest <= min(asked[name]) <= max(asked[name]) == 10


def test_an_error_in_a_history_reaches_the_caller():
    with pytest.raises(KeyError):
        TOTAL.solve({"N": lambda t: {0: 1}[t]}, [0, 1])


def test_noise_is_refused():
    random = np.random.default_rng(0)
    with pytest.raises(ValueError, match="too rough"):
        TOTAL.solve({"N": lambda t: random.random()}, [0, 1])
