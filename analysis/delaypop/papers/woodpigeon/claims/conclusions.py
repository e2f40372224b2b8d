"""The main conclusions: those of the abstract, §6 and §6.2."""

from ._ledger import ledger

ledger.conclude(
    "fecundity-effect",
    "In the model, more young lift numbers far more than easing the pressure on juveniles.",
    location="§1; §6",
    stated_by="fecundity-over-competition",
    supported_by="competition-direction competition-total fecundity-total fecundity-fledglings "
    "fecundity-linear fledgling-surge",
)
ledger.conclude(
    "cause-of-increase",
    "More young, not weaker competition, is the likelier cause of the real increase.",
    location="§6.2",
    stated_by="likely-driver",
    reason="The model shows what each change would do, and not which took place.",
)
ledger.conclude(
    "age-profiles",
    "More young and weaker competition would leave different age structures.",
    location="Abstract; §6.2",
    stated_by="contrasting-profiles",
    supported_by="competition-ratios competition-yearlings yearlings-gain-most "
    "juvenile-ratio-shift adult-ratio-shift fecundity-ratios juvenile-ratio-wording",
)
ledger.conclude(
    "best-control",
    "Shooting just before breeding cuts the autumn count more than earlier shoots or taking eggs.",
    location="Abstract; §6.1",
    stated_by="shooting-over-eggs late-shooting",
    supported_by="shooting-effort egg-effort adults-spared low-fecundity-contrast adult-value "
    "timing-synergy heavy-timing compensation",
)
