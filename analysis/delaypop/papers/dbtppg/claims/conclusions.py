"""The paper's main conclusions, from its abstract and §6."""

from ._ledger import ledger

ledger.conclude(
    "growth-at-constant-fertility",
    "Maturing cohorts pile up into explosive growth, with no rise in fertility.",
    location="Abstract; §6",
    stated_by="constant-fertility cohort-rule",
    supported_by="appendix-a-early appendix-a five-year-total orders-of-magnitude "
    "characteristic-equation dominant-root asymptotic-law growth-at-every-delay "
    "threshold-and-delay moderate-mortality critical-mortality",
)
ledger.conclude(
    "delay-as-driver",
    "The delay, rather than fertility, governs the growth and amplifies it.",
    location="Abstract; §6.3",
    stated_by="delay-drives-growth delay-against-fertility",
    supported_by="lagged-term longer-delay lifetime-output",
    reason="The delay does govern growth, but as a brake: without it the flock grows faster.",
)
ledger.conclude(
    "three-phases",
    "Growth is latent, then accelerates, then explodes, so early counts understate it.",
    location="Abstract",
    stated_by="latency-phase acceleration-phase explosion-phase early-monitoring",
    supported_by="stepwise-growth",
)
ledger.conclude(
    "control-lags",
    "Measures to control a flock take effect only after a lag.",
    location="Abstract; §6.1",
    stated_by="policy-lag",
    supported_by="shocks-persist",
    reason="True of taking eggs. A control that lowers survival shows at once.",
)
ledger.conclude(
    "act-early",
    "Early control of a flock achieves more than late control.",
    location="§5.4; §6.1",
    stated_by="early-control diminishing-returns",
    reason="True if it lasts longer. A year of control cuts about the same share at any time.",
)
ledger.conclude(
    "beyond-pigeons",
    "The theory carries over to other species, and to economic systems with lags.",
    location="Abstract; §6.3",
    stated_by="other-systems",
    supported_by="field-evidence",
    reason="The paper has no data or model for another system.",
)
