"""The paper's main conclusions: those of its abstract and of its closing section."""

from ._ledger import APPROACHES, ledger

ledger.conclude(
    "growth-rate",
    "A linear life cycle drawn as delay lines gives its growth rate directly.",
    location="Abstract",
    stated_by="direct-potential",
    supported_by="fission-potential fission-bounds fission-divergence vertebrate-potential "
    "vertebrate-deaths-potential whale-potential whale-adult-loops whale-ovulation-equation",
)
ledger.conclude(
    "oscillations",
    "The same drawing gives the frequencies at which the population oscillates.",
    location="Abstract",
    stated_by="direct-frequency",
    supported_by="gull-polynomial gull-solution-form gull-three-modes gull-envelope "
    "gull-filtered-wave",
)
ledger.conclude(
    "unequal-lags",
    "Lags of unequal length can be used without assuming a stable age distribution.",
    location="Abstract",
    stated_by="no-stable-ages",
    supported_by="whale-nesting whale-step delay-and-degree unequal-delays",
)
ledger.conclude(
    "kinds-of-equation",
    "Lags alone give difference equations; births in proportion to numbers add a derivative.",
    location=APPROACHES,
    stated_by="whale-equation gull-equation retarded-type",
    supported_by="vertebrate-derivative vertebrate-diagram vertebrate-deaths "
    "vertebrate-deaths-equation whale-later-pregnancies whale-elimination",
)
ledger.conclude(
    "renewal",
    "Delay-line models are special cases of Lotka's renewal equation for births.",
    location=APPROACHES,
    stated_by="impulse-renewal step-renewal",
)
ledger.conclude(
    "natural-approach",
    "Following flows rather than numbers is usually the easiest way to model a lag.",
    location=f"Abstract; {APPROACHES}",
    stated_by="heuristic-value",
    reason="It is a judgement about modelling, which no computation can settle.",
)
