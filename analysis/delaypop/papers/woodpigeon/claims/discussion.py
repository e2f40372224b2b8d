"""§6 and the abstract: what the paper makes of its results."""

from dataclasses import replace

import numpy as np

from delaypop.ledger import Bound, Finding, Word, trend

from .. import experiments as ex
from ..extensions import drivers
from ..independent import simulate
from ..model import HybridModel, leslie_model
from ..tables import SURVIVAL, published_model
from ._ledger import STRAIGHT, claim, untestable

_SHARES = np.linspace(0.05, 0.55, 11)  # the 1960s flock survives them all


def _older_left() -> list[np.ndarray]:
    """The share of each older class left by egg removal and by shooting, at low and high α."""
    model = published_model()
    fecundity = np.array([[model.fecundity], [ex.TOP_FECUNDITY]])
    robbed = model.sweep(fecundity=fecundity, eggs=_SHARES)
    shot = model.sweep(fecundity=fecundity, shooting=_SHARES)
    return [(numbers / model.sweep(fecundity=fecundity))[..., 1:] for numbers in (robbed, shot)]


def _yearly_mean(share: float, time: float) -> float:
    model, shoot = published_model(), {"shooting": share, "shooting_time": time}
    year = model.trajectory(model.equilibrium(**shoot), 1, points_per_year=400, **shoot).sum(axis=1)
    return float(np.trapezoid(year, year.index))


@claim(
    "fecundity-over-competition",
    location="§1; §6, Figs. 4(a), 6",
    printed=Bound("gain from α = 5 ÷ gain from equal competition", above=1),
)
def fecundity_over_competition() -> Finding:
    """Raising α to 5 lifts the total far more than making juveniles the equals of adults does.

    This is the comparison of §6. It does not cover all that §1 might mean by the intensity of
    density-dependent mortality, since it holds k fixed.
    """
    model = published_model()
    gains = drivers([model]).iloc[0]
    eased = ex.percent_change(published_model(model.fecundity / ex.TOP_FECUNDITY).equilibrium())
    return Finding(
        gains["fecundity 5"] / gains["equal competition"],
        f"A rise in α of {gains['matching rise']:.0f}% does as much as equal competition. "
        f"Taking α to 5 adds {gains['fecundity 5']:.0f}%, and dividing k by the same factor "
        f"{eased[-1]:.0f}%.",
    )


@claim(
    "contrasting-profiles",
    location="Abstract; §5.3; §6; §6.2",
    printed=Word("falls with fecundity, rises with weaker competition", "x₁/x₀"),
)
def contrasting_profiles() -> str:
    """The two explanations move x₁*/x₀* in opposite ways, so field counts could tell them apart.

    Only this ratio does: x₂*/x₁* falls under both.
    """
    fecund = trend(ex.fecundity_response()["x1/x0"])
    relaxed = trend(ex.competition_surface().ratios[..., 0].diagonal())
    return f"{fecund} with fecundity, {relaxed} with weaker competition"


@untestable("likely-driver", location="§6.2", printed="fecundity is the more likely cause")
def likely_driver() -> None:
    """Higher reproductive output is a more likely cause of the real increase than lower
    density-dependent mortality.

    The model says what each change would do, not which took place. A test needs the size of the
    increase, and fecundities or age ratios that span it. The paper proposes such a test, and cites
    a field study in support, which we did not open. The comparison also holds k fixed: more food
    could lower k, which scales the population up and leaves its ages unchanged.
    """


@untestable("carrying-capacity", location="§6", printed="not yet reached")
def carrying_capacity() -> None:
    """The real population appears not to have reached its carrying capacity.

    This rests on counts since the 1970s, which the paper cites but does not print.
    """


@claim(
    "shooting-over-eggs",
    location="Abstract; §6.1",
    printed=Bound("total under shooting ÷ total under egg removal", below=1),
)
def shooting_over_eggs() -> np.ndarray:
    """Shooting a share of all ages before the pulse is more effective than removing it in eggs.

    Both cut the births alike, and shooting also removes adults. The comparison is share for share,
    with no account of cost.
    """
    model = published_model()
    shot, robbed = model.equilibrium(shooting=_SHARES), model.equilibrium(eggs=_SHARES)
    return shot.sum(axis=-1) / robbed.sum(axis=-1)


@claim("shooting-linear", location="§6.1, Fig. 8", printed=STRAIGHT)
def shooting_linear() -> np.ndarray:
    """Under shooting, every age class declines linearly with the share shot."""
    response = ex.control_response("shooting").loc[: published_model().shooting_threshold]
    return ex.bend(response.to_numpy())


@claim(
    "adults-spared",
    location="§6.1, Fig. 8",
    printed=Bound("a class under shooting ÷ that class under egg removal", below=1),
)
def adults_spared() -> np.ndarray:
    """Egg removal lowers the 1- and 2-year-olds more slowly, and leaves more of them than shooting
    does, even at a fecundity so high that the totals are alike.
    """
    model, fecundity = published_model(), np.array([1.435, 5, 1000])[:, None]
    shot = model.sweep(fecundity=fecundity, shooting=_SHARES)
    return (shot / model.sweep(fecundity=fecundity, eggs=_SHARES))[..., 1:]


@claim(
    "low-fecundity-contrast",
    location="§6.1",
    printed=Bound("decline by egg removal ÷ by shooting at α = 1.435, over that at α = 5", below=1),
)
def low_fecundity_contrast() -> np.ndarray:
    """The slower decline of the older classes under egg removal is most marked at low fecundity.

    In the per cent declines of Fig. 8, egg removal is slower at the top of the paper's range of
    fecundity than at the bottom, both alone and as a fraction of what shooting does. Where young
    are plentiful, most of the eggs removed would not have become adults.
    """
    robbed, shot = _older_left()
    low, high = (1 - robbed) / (1 - shot)
    return low / high


@low_fecundity_contrast.confirmed_by
def contrast_by_simulation() -> np.ndarray:
    """Eq. (5) and the pulse are run for 100 years under each control, at each share and each α."""

    def declines(model: HybridModel, control: str) -> np.ndarray:
        ends = [simulate(model, (1, 1, 1), 100, **{control: share}) for share in _SHARES]
        return 1 - (ends / simulate(model))[:, 1:]

    models = published_model(), replace(published_model(), fecundity=ex.TOP_FECUNDITY)
    low, high = (declines(model, "eggs") / declines(model, "shooting") for model in models)
    return low / high


@low_fecundity_contrast.narrowed(
    Bound("birds left by shooting ÷ by egg removal at α = 1.435, over that at α = 5", below=1)
)
def contrast_in_birds_left() -> np.ndarray:
    """Measured by the ratio of the birds that they leave, the two controls do differ more at low
    fecundity, in both older classes and at every h from 0.05 to 0.55. The first half of the
    sentence holds on either measure; this half does not hold on that of Fig. 8, which it cites.
    """
    robbed, shot = _older_left()
    low, high = shot / robbed
    return low / high


@claim(
    "adult-value",
    location="§6.1",
    printed=Bound("reproductive value of an average adult ÷ a fledgling's", above=1),
)
def adult_value() -> Finding:
    """Adults have a higher reproductive value than birds in their first calendar year.

    The sentence compares two groups, so we average over the adults of the stationary Leslie model.
    """
    model = leslie_model(*SURVIVAL)
    value = model.reproductive_value
    return Finding(
        np.average(value[1:], weights=model.stable_structure[1:]),
        f"At the census a 1-year-old is worth {value[1]:.2f} fledglings, but a 2-year-old, which "
        f"the model lets breed only once more, {value[2]:.2f}.",
    )


@claim(
    "late-shooting",
    location="Abstract; §1; §6.1, Fig. 9",
    printed=Word("falls", "the total, as the shoot gets later or heavier"),
)
def late_shooting() -> Finding:
    """The total after breeding falls furthest when shooting is heavy and follows the season of
    competition.

    We follow it along every line of Fig. 9, towards later times and towards higher pressure. That
    census is the paper's measure, and the gain is in it alone: the mean number over the year is the
    same whatever the date of the shoot.
    """
    surface = ex.timing_surface()
    alive = (surface.rows > 0) & (surface.rows < published_model().shooting_threshold)
    totals = surface.numbers[alive].sum(axis=-1)
    first, last = (_yearly_mean(0.3, time) / _yearly_mean(0, 1) for time in (0, 1))
    return Finding(
        " or ".join(sorted({trend(line) for line in (*totals, *totals.T)})),
        f"At h = 0.3 that mean falls by {1 - first:.0%} with the earliest "
        f"shoot and by {1 - last:.0%} with the latest.",
    )


@claim(
    "compensation", location="§6.1, eqs. (18), (19)", printed=Bound("change in total, %", below=0)
)
def compensation() -> Finding:
    """The models show no compensation: either control always lowers the equilibrium total.

    We take compensation in the paper's sense, a total that fails to fall, and check α from 0.5 to
    1,000 and h from 0.01 to 0.99. The paper credits the linearity of harvest and births. It also
    matters that in eq. (A.1) a larger flock never leaves fewer survivors.
    """
    model, fecundity = published_model(), np.array([0.5, 1, 1.435, 5, 20, 1000])[:, None]
    shares = np.linspace(0.01, 0.99, 15)
    eggs, shot = (
        ex.percent_change(numbers, model.sweep(fecundity=fecundity))
        for numbers in (
            model.sweep(fecundity=fecundity, eggs=shares),
            model.sweep(fecundity=fecundity, shooting=shares),
        )
    )
    return Finding(
        [eggs[..., -1], shot[..., -1]],
        f"At fecundities far above the paper's, egg removal even raises the number of 2-year-olds, "
        f"here by up to {eggs[..., 2].max():.0f}%.",
    )
