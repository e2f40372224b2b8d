"""What the paper says of its method as a whole."""

import math

import numpy as np
from scipy.integrate import quad

from delaypop.ledger import Identity, relative_gap

from .. import experiments
from ..model import Gull, Insect, Vertebrate, Whale
from ._ledger import APPROACHES, DELAYS, LESLIE, claim, untestable


@claim("direct-potential", location="Abstract", printed=Identity("equation = simulation"))
def direct_potential() -> float:
    """The biotic potential can be found directly from the diagram's characteristic equation.

    We compared it with the long-run growth of a simulation, for every model of the paper.
    """
    rates = experiments.growth_rates().to_numpy()
    return max(relative_gap(*pair) for pair in rates)


@claim("direct-frequency", location="Abstract", printed=Identity("equation = simulation"))
def direct_frequency() -> float:
    """So can the frequencies of the population's own oscillations.

    We removed the trend from a simulation of the gull, and measured how far what remains turns in a
    year.
    """
    network = Gull().network
    nests = network.simulate([3, 0.5, 1], range(12))["J"].to_numpy()
    wave = nests[1:] - math.exp(network.biotic_potential()) * nests[:-1]
    (trace, product), *_ = np.linalg.lstsq(np.column_stack([wave[1:-1], -wave[:-2]]), wave[2:])
    turn = math.acos(trace / 2 / math.sqrt(product))
    return relative_gap(turn / (2 * math.pi), network.modes()["frequency"][1])


@claim("impulse-renewal", location=APPROACHES, printed=Identity("Lotka's sum = 1"))
def impulse_renewal() -> float:
    """A model of pure delays, with no integrator, is the renewal equation with natality as a
    train of impulses.

    We listed the ages at which a whale of Fig. 8 calves, and the daughters expected at each.
    """
    whale, calves = Whale(), np.arange(2000)
    ages = whale.maturity + whale.gestation + calves * (whale.gestation + whale.lactation)
    again = whale.gestation_survival * whale.lactation_survival
    daughters = whale.juvenile_survival * whale.gestation_survival * again**calves / 2
    return relative_gap(daughters @ np.exp(-experiments.whale_potentials()[8] * ages), 1)


@claim("step-renewal", location=APPROACHES, printed=Identity("Lotka's integral = 1"))
def step_renewal() -> float:
    """Figs. 6 and 7 are the renewal equation with natality as a sequence of steps.

    In Fig. 7 it is the natality of survivors that is a step, and survival multiplies it.
    """
    totals = []
    for animal in (Vertebrate(death_rate=0), Vertebrate()):
        rate = animal.model.rightmost_root().real + animal.death_rate
        ages = animal.maturity, animal.maturity + animal.reproductive_span
        totals.append(animal.birth_rate * quad(lambda age, r=rate: math.exp(-r * age), *ages)[0])
    return relative_gap(totals, 1)


@claim(
    "hybrid-approach", location=APPROACHES, printed=Identity("Fig. 6 without senescence = eq. (5)")
)
def hybrid_approach() -> float:
    """Delaying rates before the integrator is fundamentally like Tognetti and Mazanov's model,
    which delays numbers after it."""
    insect = Insect()
    exact = insect.exact(4, 8)
    ageless = Vertebrate(insect.egg_rate, insect.egg_stage, 2 * exact.index[-1], death_rate=0)
    return relative_gap(ageless.model.solve({"N": 0}, exact.index, initial={"N": 1})["N"], exact)


@untestable(
    "cross-references",
    location=f"{DELAYS}, after Fig. 5; {LESLIE}, last paragraph",
    printed="Fig. 4; eq. (13b)",
)
def cross_references() -> None:
    """The exponentials of Fig. 5 approximate the system of Fig. 4, and eq. (13b) is a
    transcendental characteristic equation.

    The context requires Fig. 3, and eq. (13a), since our copy has no eq. (13b). Each differs by one
    character, which may be the scan's. Nothing depends on either.
    """


@untestable("heuristic-value", location=f"Abstract; {APPROACHES}", printed="very heuristic")
def heuristic_value() -> None:
    """Delay lines are easy to picture and often the more natural way to model a lag, though neither
    approach is inherently better. The classical forms are uneconomical for discrete delays, and
    differential-difference equations are hard to analyse.

    These are judgements about modelling, which no computation can settle.
    """
